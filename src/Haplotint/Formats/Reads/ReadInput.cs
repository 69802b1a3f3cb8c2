using System.Text;

namespace Haplotint.Formats;

/// <summary>Reads that share a file and a read group, and so an error rate.</summary>
/// <param name="File">The file's name in messages.</param>
/// <param name="Id">The read group's ID; null for the file's reads that have none.</param>
/// <param name="Sample">Its SM tag, if any.</param>
internal sealed record ReadGroup(string File, string? Id, string? Sample);

/// <summary>
/// One file of a <see cref="ReadSource"/>: which of its records are usable, and how they are labelled.
/// </summary>
internal sealed class ReadInput : IDisposable
{
    /// <summary>The mapping quality that SAM reserves for "not available".</summary>
    private const int NoMapQuality = 255;

    /// <summary>
    /// Past this, a file's groups hold too few reads to learn error rates from, and are joined by platform.
    /// </summary>
    private const int MostGroups = 32;

    private readonly Dictionary<string, int> groupOf = [];
    private readonly int otherGroup;
    private readonly int minMapQuality;

    /// <summary>Takes over the file, and adds its read groups to a list.</summary>
    public ReadInput(AlignmentFile file, List<ReadGroup> groups, ReadOptions options, RunContext context)
    {
        File = file;
        otherGroup = AddGroups(groups);
        minMapQuality = options.MinMapQuality != 0 && UsesMapQuality(options.MinMapQuality is not null, context)
            ? options.MinMapQuality ?? ReadOptions.DefaultMinMapQuality
            : 0;
        Index = new IndexedAlignments(file, options, context);
    }

    public AlignmentFile File { get; }

    public IndexedAlignments Index { get; }

    /// <summary>The index of a record's group in <see cref="ReadSource.Groups"/>.</summary>
    public int GroupOf(AlignmentRecord record)
    {
        const int LongestId = 1024;
        if (groupOf.Count == 0 || record.TextTag("RG"u8) is not { Length: <= LongestId } tag)
            return otherGroup;
        Span<char> id = stackalloc char[tag.Length];
        var lookup = groupOf.GetAlternateLookup<ReadOnlySpan<char>>();
        return lookup.TryGetValue(id[..Encoding.UTF8.GetChars(tag, id)], out int group) ? group : otherGroup;
    }

    /// <summary>Why a record cannot be used; null if it can.</summary>
    public SkipReason? Judge(AlignmentRecord record) =>
        !record.IsMapped ? SkipReason.Unmapped
        : record.Has(SamFlags.Secondary) ? SkipReason.Secondary
        : record.Has(SamFlags.QcFailed) ? SkipReason.QcFailed
        : record.Has(SamFlags.Duplicate) ? SkipReason.Duplicate
        : record.MapQuality < minMapQuality ? SkipReason.LowMapQuality
        : record.Length == 0 || record.Cigar.IsEmpty ? SkipReason.NoBases
        : null;

    public void Dispose()
    {
        Index.Dispose();
        File.Dispose();
    }

    /// <summary>A read group's sample, unless it is what instruments write where none was named.</summary>
    private static string? SampleOf(Dictionary<string, string> line) =>
        line.GetValueOrDefault("SM") is not (null or "" or "NO_CHIP_ID" or "UnnamedSample" or "unknown") and var sample
            ? sample
            : null;

    /// <summary>Gives the group of the reads that name none, or one that the header lacks.</summary>
    private int AddGroups(List<ReadGroup> groups)
    {
        var lines = File.Header.Lines("@RG").Where(line => line.ContainsKey("ID")).ToList();
        int first = groups.Count;
        foreach (var alike in lines.GroupBy(line =>
            (Sample: SampleOf(line), line.GetValueOrDefault(lines.Count > MostGroups ? "PL" : "ID"))))
        {
            foreach (var line in alike)
                groupOf.TryAdd(line["ID"], groups.Count);
            groups.Add(new ReadGroup(File.Name, alike.First()["ID"], alike.Key.Sample));
        }
        if (groups.Count == first + 1)
        {
            groupOf.Clear();
            return first;
        }
        string?[] samples = [.. groups.Skip(first).Select(group => group.Sample).Distinct()];
        groups.Add(new ReadGroup(File.Name, null, samples is [var only] ? only : null));
        return groups.Count - 1;
    }

    /// <summary>
    /// Whether the aligner gave mapping qualities. The first real one settles it, so this reads little.
    /// </summary>
    private bool UsesMapQuality(bool asked, RunContext context)
    {
        using var reader = File.OpenReader();
        using var record = new AlignmentRecord();
        bool sawZero = false, sawNone = false, sawScore = false;
        while (reader.Read(record))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (!record.IsMapped)
                continue;
            if (record.MapQuality is not (0 or NoMapQuality))
                return true;
            sawScore = sawScore || record.IntegerTag("AS"u8) is not null;
            sawZero |= record.MapQuality == 0;
            sawNone |= record.MapQuality == NoMapQuality;
        }
        if (sawZero && File.Header.QualityAssigningAligner is { } aligner)
        {
            // Records without the aligner's score were rewritten by a later tool, which dropped the qualities too.
            bool repeats = asked || sawScore;
            context.Warn($"{File.Name}: every mapping quality is 0, which from {aligner} means a repeat. " + (repeats
                ? "Give --min-mapq 0 to use these reads."
                : "They seem to have been lost in a later step, so all reads are used. "
                    + "To drop them, give --min-mapq 1."));
            return repeats;
        }
        context.Warn(sawZero || sawNone
            ? $"{File.Name}: the aligner gave no mapping qualities, so all its reads are used."
            : $"{File.Name} holds no aligned read.");
        return false;
    }
}
