namespace Haplotint.Formats;

/// <summary>A SAM, BAM or CRAM input that can be read any number of times. A pipe is copied to disk for that.</summary>
internal sealed class AlignmentFile : IDisposable
{
    private readonly ReferenceGenome? reference;

    public AlignmentFile(string path, ReadOptions options, RunContext context)
    {
        (Name, reference, Scratch) =
            (FileSystem.InputName(path), options.Reference, new ScratchFolder(options.TempDir));
        try
        {
            Path = FileSystem.IsStream(path)
                ? Scratch.CopyPipe(path, "a SAM, BAM or CRAM file", context.Cancellation)
                : path;
            using var reader = OpenReader();
            (Header, Kind, IsBlockedBam) = (reader.Header, reader.Kind, reader.IsBlockedBam);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The input's name in messages.</summary>
    public string Name { get; }

    /// <summary>A regular file with its bytes.</summary>
    public string Path { get; }

    public SamHeader Header { get; }

    public HtsKind Kind { get; }

    public bool IsBlockedBam { get; }

    /// <summary>For files that are derived from this one.</summary>
    public ScratchFolder Scratch { get; }

    /// <summary>Reads every record, in the file's own order and with its own contig numbers.</summary>
    public AlignmentReader OpenReader(int threads = 0) => new(Path, Name, reference, threads);

    public void Dispose() => Scratch.Dispose();
}
