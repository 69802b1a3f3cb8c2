using Haplotint.Formats;

namespace Haplotint.Strains;

/// <summary>
/// The primers of an amplicon scheme on one contig. A primer's bases in a read are its own, not the sample's.
/// </summary>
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

    /// <summary>
    /// The bases of a read that lie between its primers. A primer further inside is another amplicon's.
    /// </summary>
    public (int From, int To) Insert(AlignmentRecord record)
    {
        // Clipped bases count too, since they are aligned anew.
        int first = record.Start - Clipped(record.Cigar, 1), last = record.End + Clipped(record.Cigar, -1);
        int from = 0, to = record.Length;
        foreach (var primer in forward)
        {
            if (record.Start >= primer.Start - Slack && first < primer.End)
                from = Math.Max(from, Offset(record, primer.End));
        }
        foreach (var primer in reverse)
        {
            if (record.End <= primer.End + Slack && last > primer.Start)
                to = Math.Min(to, Offset(record, primer.Start));
        }
        return (from, to);
    }

    /// <summary>How many of a read's bases are not aligned at its left (step 1) or right end (-1).</summary>
    public static int Clipped(ReadOnlySpan<CigarStep> cigar, int step)
    {
        int clipped = 0;
        for (int i = step > 0 ? 0
            : cigar.Length - 1; (uint)i < cigar.Length && cigar[i].ReferenceLength == 0; i += step)
            clipped += cigar[i].ReadLength;
        return clipped;
    }

    /// <summary>
    /// The first base of the read at or past a position, as if its clipped ends were aligned without gaps.
    /// </summary>
    private static int Offset(AlignmentRecord record, int position)
    {
        int offset = 0, at = record.Start;
        foreach (var step in record.Cigar)
        {
            if (step.ReferenceLength > 0 && at + step.ReferenceLength > position)
                return offset + (step.IsAligned ? position - at : 0);
            (offset, at) = (offset + step.ReadLength, at + step.ReferenceLength);
        }
        return offset - Clipped(record.Cigar, -1) + position - at;
    }
}
