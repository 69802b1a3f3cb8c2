namespace Haplotint.Formats;

/// <summary>Reads any stretch of a bgzip file that has a .gzi index. Safe for several threads.</summary>
internal sealed unsafe class BgzfFile : IDisposable
{
    private readonly Lock gate = new();
    private readonly HtsFile file;
    private readonly string path;

    private BgzfFile(HtsFile file, string path) => (this.file, this.path) = (file, path);

    /// <summary>Null if the index cannot be read.</summary>
    public static BgzfFile? TryOpen(string path)
    {
        var file = HtsFile.OpenRead(path, path, kind => kind is HtsKind.Fasta or HtsKind.Text ? null : "is not FASTA.");
        if (file.Blocks != null && Htslib.bgzf_index_load(file.Blocks, Path.GetFullPath(path), ".gzi") == 0)
            return new BgzfFile(file, path);
        file.Dispose();
        return null;
    }

    /// <summary>Fills the buffer as far as the file reaches, and gives the number of bytes read.</summary>
    public int Read(Span<byte> buffer, long offset)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(file.IsClosed, this);
            fixed (byte* bytes = buffer)
            {
                nint count = Htslib.bgzf_useek(file.Blocks, offset, whence: 0) == 0
                    ? Htslib.bgzf_read(file.Blocks, bytes, (nuint)buffer.Length)
                    : -1;
                return count >= 0 ? (int)count : throw new HaplotintException(
                    $"{path} is corrupt, or its .gzi index is another file's. Run `samtools faidx` on it again.");
            }
        }
    }

    public void Dispose() => file.Dispose();
}
