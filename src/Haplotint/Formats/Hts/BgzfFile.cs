using System.Runtime.InteropServices;

namespace Haplotint.Formats;

/// <summary>Reads any stretch of a bgzip file that has a .gzi index. Safe for several threads.</summary>
/// <remarks>We look offsets up ourselves, because bgzf_useek trusts the index to be this file's.</remarks>
internal sealed unsafe class BgzfFile : IDisposable
{
    private readonly Lock gate = new();
    private readonly HtsFile file;

    // Where each block starts in the file, and in its text.
    private readonly long[] addresses, offsets;

    private BgzfFile(HtsFile file, long[] pairs)
    {
        this.file = file;
        addresses = [0, .. pairs.Where((_, i) => i % 2 == 0)];
        offsets = [0, .. pairs.Where((_, i) => i % 2 == 1)];
    }

    /// <summary>Null if the index is not whole.</summary>
    public static BgzfFile? TryOpen(string path)
    {
        var index = MemoryMarshal.Cast<byte, long>(File.ReadAllBytes(path + ".gzi"));
        if (index.IsEmpty || index.Length != 1 + 2 * index[0])
            return null;
        var file = HtsFile.OpenRead(path, path, kind => kind is HtsKind.Fasta or HtsKind.Text ? null : "is not FASTA.");
        return new BgzfFile(file, index[1..].ToArray());
    }

    /// <summary>Gives the number of bytes read: fewer at the end, and none where the file is not as indexed.</summary>
    public int Read(Span<byte> buffer, long offset)
    {
        int found = Array.BinarySearch(offsets, offset), block = found >= 0 ? found : Math.Max(0, ~found - 1);
        long within = offset - offsets[block];
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(file.IsClosed, this);
            if (within is < 0 or > ushort.MaxValue
                || Htslib.bgzf_seek(file.Blocks, (addresses[block] << 16) | within, whence: 0) != 0)
            {
                return 0;
            }
            fixed (byte* bytes = buffer)
                return (int)Math.Max(0, Htslib.bgzf_read(file.Blocks, bytes, (nuint)buffer.Length));
        }
    }

    public void Dispose() => file.Dispose();
}
