using System.Numerics.Tensors;
using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Coloring;

/// <summary>Haplotypes of low MEC, with each fragment given to its nearest one.</summary>
/// <param name="Fragments">What was solved.</param>
/// <param name="Blocks">The connected blocks. Haplotypes are not linked from one to the next.</param>
/// <param name="Haplotypes">The majority alleles of each color.</param>
/// <param name="Colors">Each fragment's nearest haplotype; 0 for a fragment without calls.</param>
/// <param name="Mismatches">Each fragment's calls that differ from that haplotype.</param>
/// <param name="Rule">The rule that drew the graph's edges.</param>
/// <param name="Edges">The graph's edges, and those that the colors violate.</param>
/// <param name="Trace">How the colors came about.</param>
internal sealed record Solution(
    FragmentSet Fragments, List<Block> Blocks, Haplotypes Haplotypes, int[] Colors, int[] Mismatches, EdgeRule Rule,
    EdgeCounts Edges, SearchTrace Trace)
{
    public long Mec => Mismatches.Sum(count => (long)count);

    /// <summary>The mean number of calls for one haplotype at one site that has any.</summary>
    public double Depth =>
        (double)Fragments.CallCount / Haplotypes.Count / Math.Max(1, Blocks.Sum(block => block.SiteIds.Length));

    public static Solution Find(FragmentSet fragments, int haplotypeCount, EngineOptions options, RunContext context)
    {
        using var crew = new Crew(context.Threads);
        context = context with { Crew = crew };
        var (blocks, (sweep, rule)) = context.Both(() => Block.Split(fragments), () =>
        {
            var overlaps = new OverlapSweep(fragments);
            return (overlaps, EdgeRule.For(overlaps, options.MinOverlap, options.MinConflicts));
        });
        var (colors, trace) = new ColoringEngine(options, context).Color(fragments, blocks, haplotypeCount, rule);
        var haplotypes = new ColorCounts(fragments, haplotypeCount, colors).Consensus();
        int[] mismatches = MoveToNearest(fragments, haplotypes, colors, context);
        var edges = EdgeCounts.Of(sweep, rule, colors, context);
        return new Solution(fragments, blocks, haplotypes, colors, mismatches, rule, edges, trace);
    }

    private static int[] MoveToNearest(FragmentSet fragments, Haplotypes haplotypes, int[] colors, RunContext context)
    {
        const int FragmentsPerJob = 4096;
        var fewest = new int[fragments.Count];
        context.ForRuns(fragments.Count, FragmentsPerJob, (from, end) =>
        {
            Span<int> mismatches = stackalloc int[haplotypes.Count];
            for (int f = from; f < end; f++)
            {
                haplotypes.Mismatches(fragments[f], mismatches);
                fewest[f] = TensorPrimitives.Min<int>(mismatches);
                if (mismatches[colors[f]] > fewest[f])
                    colors[f] = mismatches.IndexOf(fewest[f]);
            }
        });
        return fewest;
    }
}
