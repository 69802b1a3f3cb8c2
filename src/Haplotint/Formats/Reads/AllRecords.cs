namespace Haplotint.Formats;

/// <summary>
/// Every record of a source's files, usable or not, each file in its own order. Several files are interleaved by
/// coordinate, so sorted files give a sorted whole. Contigs and groups are numbered as in the source.
/// </summary>
internal sealed class AllRecords : IDisposable
{
    private readonly ReadSource source;
    private readonly List<(AlignmentReader Reader, AlignmentRecord Waiting)> files = [];
    private readonly PriorityQueue<int, (ulong Coordinate, int File)> queue = new();

    public AllRecords(ReadSource source)
    {
        this.source = source;
        try
        {
            foreach (var input in source.Inputs)
            {
                files.Add((input.File.OpenReader(), new AlignmentRecord()));
                Advance(files.Count - 1);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The first file's reader, for its header.</summary>
    public AlignmentReader First => files[0].Reader;

    /// <summary>What that header lacks for the other files' records: their further contigs and read groups.</summary>
    public string ExtraHeaderLines
    {
        get
        {
            var known = First.Header.Lines("@RG").Select(line => line.GetValueOrDefault("ID")).ToHashSet();
            var contigs = source.Contigs.Skip(First.Header.Contigs.Count)
                .Select(contig => $"@SQ\tSN:{contig.Name}\tLN:{contig.Length}\n");
            var groups = files.Skip(1).SelectMany(file => file.Reader.Header.Lines("@RG"))
                .Where(line => known.Add(line.GetValueOrDefault("ID")))
                .Select(line => $"@RG\t{string.Join('\t', line.Select(tag => $"{tag.Key}:{tag.Value}"))}\n");
            return string.Concat(contigs.Concat(groups));
        }
    }

    public bool Next(AlignmentRecord record)
    {
        if (!queue.TryDequeue(out int file, out _))
            return false;
        record.Swap(files[file].Waiting);
        Advance(file);
        return true;
    }

    public void Dispose()
    {
        foreach (var (reader, waiting) in files)
        {
            reader.Dispose();
            waiting.Dispose();
        }
    }

    private void Advance(int file)
    {
        var (reader, record) = files[file];
        if (!reader.Read(record))
            return;
        record.Group = source.Inputs[file].GroupOf(record);
        // The first file's numbers are the source's own.
        if (file > 0)
            record.Renumber(source.SharedContigs(file));
        queue.Enqueue(file, (record.Coordinate, file));
    }
}
