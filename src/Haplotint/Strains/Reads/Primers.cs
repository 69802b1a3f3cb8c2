using Haplotint.Formats;

namespace Haplotint.Strains;

/// <summary>The primers of an amplicon scheme on one contig. A primer's bases in a read are its own, not the sample's.</summary>
internal sealed class Primers
{
    // A read may start a little before its primer, where leftover adapter happens to align.
    private const int Slack = 5;

    private readonly List<(int Start, int End)> forward = [];
    private readonly List<(int Start, int End)> reverse = [];

    /// <summary>Reads a BED file. A primer without a strand may stand at either end of a read.</summary>
    public static Dictionary<int, Primers> Read(string path, ContigList contigs, RunContext context)
    {
        var matcher = new ContigMatcher(path, contigs, context);
        var byContig = new Dictionary<int, Primers>();
        foreach (var row in BedFile.Read(path, context))
        {
            int contig = matcher.Require(row.Contig);
            if (!byContig.TryGetValue(contig, out var primers))
                byContig[contig] = primers = new Primers();
            string? strand = row.Rest.FirstOrDefault(field => field is "+" or "-");
            if (strand != "-")
                primers.forward.Add((row.Start, row.End));
            if (strand != "+")
                primers.reverse.Add((row.Start, row.End));
        }
        return byContig;
    }

    /// <summary>The bases of a read that lie between its primers. A primer further inside is another amplicon's.</summary>
    public (int From, int To) Insert(AlignmentRecord record)
    {
        int start = -1, end = int.MaxValue;
        foreach (var primer in forward)
        {
            if (record.Start >= primer.Start - Slack && record.Start < primer.End)
                start = Math.Max(start, primer.End);
        }
        foreach (var primer in reverse)
        {
            if (record.End <= primer.End + Slack && record.End > primer.Start)
                end = Math.Min(end, primer.Start);
        }
        return (start < 0 ? 0 : Offset(record, start), end == int.MaxValue ? record.Length : Offset(record, end));
    }

    /// <summary>The first base of the read that is aligned at or past a position.</summary>
    private static int Offset(AlignmentRecord record, int position)
    {
        int offset = 0, at = record.Start;
        foreach (var step in record.Cigar)
        {
            if (step.ReferenceLength > 0 && at + step.ReferenceLength > position)
                return offset + (step.IsAligned ? Math.Max(0, position - at) : 0);
            (offset, at) = (offset + step.ReadLength, at + step.ReferenceLength);
        }
        return offset;
    }
}
