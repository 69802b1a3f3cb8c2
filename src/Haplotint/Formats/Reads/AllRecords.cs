namespace Haplotint.Formats;

/// <summary>
/// Every record of a source's files, usable or not, each file in its own order. Several files are interleaved by
/// coordinate, so sorted files give a sorted whole. Contigs and groups are numbered as in the source.
/// </summary>
internal sealed class AllRecords : IDisposable
{
    private readonly ReadSource source;
    private readonly List<AlignmentReader> files = [];
    private readonly RecordMerge<ulong> merge;

    public AllRecords(ReadSource source)
    {
        (this.source, merge) = (source, new(source.Inputs.Count, Read, record => record.Coordinate));
        try
        {
            foreach (var input in source.Inputs)
                files.Add(input.File.OpenReader());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The first file's reader, for its header.</summary>
    public AlignmentReader First => files[0];

    /// <summary>What that header lacks for the other files' records: their further contigs and read groups.</summary>
    public string ExtraHeaderLines
    {
        get
        {
            var known = First.Header.Lines("@RG").Select(line => line.GetValueOrDefault("ID")).ToHashSet();
            var contigs = source.Contigs.Skip(First.Header.Contigs.Count)
                .Select(contig => $"@SQ\tSN:{contig.Name}\tLN:{contig.Length}\n");
            var groups = files.Skip(1).SelectMany(file => file.Header.Lines("@RG"))
                .Where(line => known.Add(line.GetValueOrDefault("ID")))
                .Select(line => $"@RG\t{string.Join('\t', line.Select(tag => $"{tag.Key}:{tag.Value}"))}\n");
            return string.Concat(contigs.Concat(groups));
        }
    }

    public bool Next(AlignmentRecord record) => merge.Next(record);

    public void Dispose()
    {
        merge.Dispose();
        files.ForEach(file => file.Dispose());
    }

    private bool Read(int file, AlignmentRecord record)
    {
        if (!files[file].Read(record))
            return false;
        record.Group = source.Inputs[file].GroupOf(record);
        // The first file's numbers are the source's own.
        if (file > 0)
            record.Renumber(source.SharedContigs(file));
        return true;
    }
}
