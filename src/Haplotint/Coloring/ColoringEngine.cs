using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Coloring;

/// <summary>Gives each fragment one of k colors, so that the weighted MEC is low: a search, then a refine.</summary>
internal sealed class ColoringEngine(EngineOptions options, RunContext context)
{
    // Calls that the sweep and the refine may each visit, whatever the input's size: a few tenths of a second.
    // A small input gets no more than the most passes, and a huge one still gets the fewest.
    private const double WorkBudget = 4e7;
    private const double FewestPasses = 8;
    public const double MostPasses = 130;

    /// <summary>Colors any set of fragments. Colors are not linked from one connected block to the next.</summary>
    public int[] Color(FragmentSet fragments, int colorCount) => Color(fragments, Block.Split(fragments), colorCount,
        EdgeRule.For(new OverlapSweep(fragments), options.MinOverlap, options.MinConflicts)).Colors;

    /// <summary>Colors each block, with blocks and runs in parallel, and keeps each block's cheapest run.</summary>
    public (int[] Colors, SearchTrace Trace) Color(
        FragmentSet fragments, IReadOnlyList<Block> blocks, int colorCount, EdgeRule rule)
    {
        long calls = Math.Max(1, fragments.CallCount);
        var progress = new SharedProgress(context, "coloring", (double)calls * options.Runs);
        double passes = Math.Clamp(WorkBudget / calls / colorCount, FewestPasses, MostPasses);
        int[] largestFirst = [.. Enumerable.Range(0, blocks.Count).OrderBy(b => -blocks[b].Fragments.CallCount)];
        var best = new (long Cost, int Run)[blocks.Count];
        Array.Fill(best, (long.MaxValue, 0));
        var (result, searchCosts) = (new int[fragments.Count], new long[blocks.Count]);
        TrainingTrace? bestTraining = null;
        context.For(checked(blocks.Count * options.Runs), job =>
        {
            int b = largestFirst[job / options.Runs], run = job % options.Runs;
            ulong seed = Rng.Derive(Rng.Derive(options.Seed, b), run);
            var part = progress.Part(blocks[b].Fragments.CallCount);
            var training = options.Search == SearchKind.Neural && b == largestFirst[0]
                ? new TrainingTrace(blocks[b].Fragments, colorCount)
                : null;
            var (cost, searchCost, colors) =
                new BlockColorer(options, colorCount, rule, passes, training).Color(blocks[b].Fragments, seed, part);
            part.Report("coloring", 1);
            lock (best)
            {
                if ((cost, run).CompareTo(best[b]) < 0)
                {
                    (best[b], searchCosts[b], bestTraining) = ((cost, run), searchCost, training ?? bestTraining);
                    for (int f = 0; f < colors.Length; f++)
                        result[blocks[b].FragmentIds[f]] = colors[f];
                }
            }
        });
        return (result, new SearchTrace(searchCosts.Sum(), bestTraining));
    }
}
