using Haplotint.Fragments;

namespace Haplotint.Coloring;

/// <summary>
/// A long block in sections, which are colored independently and then joined. Each is colored along with a margin of
/// its neighbors' fragments, so that those at its ends are judged by as much as any other.
/// </summary>
internal sealed class Sections
{
    // Calls times colors. A section of less would take under a tenth of a second.
    private const int LeastWork = 250_000;

    // A margin is this many of the longest fragments wide, and a section at least this many margins.
    private const int FragmentsPerMargin = 2, MarginsPerSection = 16;

    private readonly FragmentSet block;
    private readonly int colorCount, margin;

    private Sections(FragmentSet block, int colorCount, int margin, int count) =>
        (this.block, this.colorCount, this.margin, Count) = (block, colorCount, margin, count);

    public int Count { get; }

    /// <summary>Null if the block, in order of first site, is too small, or cannot be cut without harm.</summary>
    public static Sections? Of(FragmentSet block, int colorCount, RunContext context)
    {
        int longest = 0;
        for (int f = 0; f < block.Count; f++)
            longest = Math.Max(longest, block[f][^1].Site + 1 - block[f][0].Site);
        int margin = FragmentsPerMargin * longest;
        long count = Math.Min(
            (long)block.CallCount * colorCount / LeastWork, block.SiteCount / MarginsPerSection / margin);

        if (count < 2)
            return null;

        // An even number keeps two threads busy to the end.
        var sections = new Sections(block, colorCount, margin, (int)count & ~1);
        return context.Map(sections.Count, sections.HangsTogether).Contains(false) ? null : sections;
    }

    /// <summary>A section's fragments and those of its margins, with the sites numbered from 0.</summary>
    public FragmentSet Cut(int section)
    {
        int from = block.FirstFrom(StartOf(section) - margin), end = block.FirstFrom(StartOf(section + 1) + margin);
        return block.Slice(from, end, block[from][0].Site);
    }

    /// <summary>Renames each section's colors to continue those before it.</summary>
    /// <param name="colors">For each section, the colors of the fragments that <see cref="Cut"/> gave.</param>
    /// <param name="mend">Whether fragments near a seam may then move, where that lowers the cost.</param>
    public ColorCounts Join(int[][] colors, bool mend)
    {
        var joined = new int[block.Count];
        for (int section = 0; section < Count; section++)
        {
            int start = StartOf(section);
            int first = block.FirstFrom(start), end = block.FirstFrom(StartOf(section + 1));
            colors[section].AsSpan(first - block.FirstFrom(start - margin), end - first).CopyTo(joined.AsSpan(first));
            if (section == 0)
                continue;
            int[] names = BestNames(joined, start);
            foreach (ref int color in joined.AsSpan(first..end))
                color = names[color];
        }

        var coloring = new ColorCounts(block, colorCount, joined);
        for (int section = 1; section < Count && mend; section++)
            Settle(coloring, block.FirstFrom(StartOf(section) - margin), block.FirstFrom(StartOf(section) + margin));
        return coloring;
    }

    private static void Settle(ColorCounts coloring, int from, int end)
    {
        for (long before = long.MaxValue; coloring.Cost < before;)
        {
            before = coloring.Cost;
            for (int f = from; f < end; f++)
            {
                if (coloring.CheapestOther(f, coloring.Saving(f)) is >= 0 and int color)
                    coloring.Move(f, color);
            }
        }
    }

    /// <summary>For each color behind a seam, the one before it that it joins, at the lowest MEC in all.</summary>
    private int[] BestNames(int[] colors, int seam)
    {
        // For each side and color, the weight of each allele at the sites that both sides may call.
        int alleles = block.AlleleCount, cells = margin * alleles;
        var weights = new long[2 * colorCount * cells];
        for (int f = block.FirstFrom(seam - margin), end = block.FirstFrom(seam + margin); f < end; f++)
        {
            var own = weights.AsSpan(((block[f][0].Site < seam ? 0 : colorCount) + colors[f]) * cells, cells);
            foreach (var (site, allele, weight) in block[f])
            {
                if (site >= seam && site < seam + margin)
                    own[(site - seam) * alleles + allele] += weight * block.Copies(f);
            }
        }

        var kept = new long[colorCount, colorCount];
        for (int pair = 0; pair < kept.Length; pair++)
        {
            var (later, earlier) = Math.DivRem(pair, colorCount);
            for (int site = 0; site < cells; site += alleles)
            {
                long most = 0;
                for (int at = site; at < site + alleles; at++)
                    most = Math.Max(most, weights[earlier * cells + at] + weights[(colorCount + later) * cells + at]);
                kept[later, earlier] += most;
            }
        }

        return Matching.Cheapest(colorCount, colorCount, (later, earlier) => -kept[later, earlier]);
    }

    /// <summary>Parts that only another section links would each need a renaming of their own.</summary>
    private bool HangsTogether(int section)
    {
        int firstSite = block[block.FirstFrom(StartOf(section) - margin)][0].Site;
        return Block.AreConnected(Cut(section), StartOf(section) - firstSite, StartOf(section + 1) - firstSite);
    }

    private int StartOf(int section) => (int)((long)section * block.SiteCount / Count);
}
