using System.Collections.Concurrent;

namespace Haplotint.Formats;

/// <summary>
/// Region queries on one alignment file, from any thread. It uses the file's index if that is fresh, else makes one
/// in memory, and failing that sorts the file into a temporary copy.
/// </summary>
internal sealed class IndexedAlignments : IDisposable
{
    /// <summary>With more contigs than this, many share a block, which is then worth keeping between queries.</summary>
    private const int ManyContigs = 1000;

    private readonly AlignmentFile file;
    private readonly int threads;
    private readonly ConcurrentStack<AlignmentReader> idle = new();
    private readonly HtsIndex? bamIndex;
    private readonly string? cramIndexPath;
    private readonly SortedCopy? copy;

    public IndexedAlignments(AlignmentFile file, ReadOptions options, RunContext context)
    {
        (this.file, threads) = (file, options.DecompressionThreads);
        string[] indexes = [.. IndexPaths().Where(File.Exists)];
        foreach (string index in indexes.Where(index => FileSystem.IsFreshIndex(index, file.Path)))
        {
            using var reader = file.OpenReader();
            if (file.IsBlockedBam && (bamIndex = reader.LoadBamIndex(file.Path, index)) is not null)
                return;
            if (file.Kind == HtsKind.Cram && CramEndsAlike(index) && reader.CramIndex(file.Path, index) is not null)
            {
                cramIndexPath = index;
                return;
            }
        }
        if (indexes.Length > 0)
            context.Warn($"{indexes[0]} is older than {file.Name} or does not fit it, and is not used.");

        if (file.IsBlockedBam && (bamIndex = TryIndex(context)) is not null)
            return;
        context.Report($"sorting {file.Name}", 0);
        using var source = file.OpenReader(context.Threads - 1);
        copy = new AlignmentSorter(source, file.Scratch, context).Sort(options.SortBytes);
        bamIndex = copy.Index;
    }

    /// <summary>How many records have no position, as far as is known without reading them.</summary>
    public long UnplacedCount => copy?.Unplaced ?? bamIndex?.UnplacedCount ?? 0;

    /// <summary>How many mapped records a contig has; null where the index does not say.</summary>
    public long? MappedCount(int contig) => bamIndex?.MappedCount(contig);

    /// <summary>A reader of the records that overlap a region. Hand it back with <see cref="Return"/>.</summary>
    public AlignmentReader Query(int contig, int start, int end)
    {
        // Opening a reader parses the header, which takes long with 100,000 scaffolds.
        if (!idle.TryPop(out var reader))
        {
            reader = copy is null ? file.OpenReader(threads) : new AlignmentReader(copy.Path, file.Name, null, threads);
            if (file.Header.Contigs.Count > ManyContigs)
                reader.CacheBlocks();
        }
        try
        {
            var index = bamIndex ?? reader.CramIndex(file.Path, cramIndexPath!)
                ?? throw TextInput.Damaged(cramIndexPath!);
            reader.Query(index, contig, start, end);
            return reader;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public void Return(AlignmentReader reader) => idle.Push(reader);

    public void Dispose()
    {
        while (idle.TryPop(out var reader))
            reader.Dispose();
        bamIndex?.Dispose();
    }

    private IEnumerable<string> IndexPaths()
    {
        string[] endings = file.IsBlockedBam ? [".csi", ".bai"] : file.Kind == HtsKind.Cram ? [".crai"] : [];
        return new[] { file.Path, FileSystem.FollowLinks(file.Path) }
            .SelectMany(path =>
                endings.SelectMany(ending => new[] { path + ending, Path.ChangeExtension(path, ending) }))
            .DistinctBy(Path.GetFullPath);
    }

    /// <summary>Whether the last slice that a CRAM index lists ends where the file does.</summary>
    private bool CramEndsAlike(string index)
    {
        // The index counts neither the last container's header nor the end-of-file marker.
        const int MostUncounted = 256;
        long end = 0;
        try
        {
            using var lines = new LineReader(index);
            for (var fields = new Fields(); lines.TryRead(out var line);)
            {
                fields.Split(line, (byte)'\t');
                long sliceEnd = 0;
                for (int field = 3; field < fields.Count; field++)
                    sliceEnd += Fields.WholeNumber(fields.Get(line, field));
                end = Math.Max(end, sliceEnd);
            }
        }
        catch (HaplotintException)
        {
            return false;
        }
        return FileSystem.Size(file.Path) - end is > 0 and <= MostUncounted;
    }

    /// <summary>Indexes the file in memory; null as soon as a record is out of coordinate order.</summary>
    private HtsIndex? TryIndex(RunContext context)
    {
        context.Report($"indexing {file.Name}", 0);
        using var reader = file.OpenReader(context.Threads - 1);
        using var record = new AlignmentRecord();
        var index = HtsIndex.Start(file.Header.Contigs.Count, reader.Offset);
        for (ulong last = 0; reader.Read(record); last = record.Coordinate)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (record.Coordinate < last || !index.TryAdd(record, reader.Offset))
            {
                index.Dispose();
                return null;
            }
        }
        index.Finish(reader.Offset);
        return index;
    }
}
