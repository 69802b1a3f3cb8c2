using Haplotint.Coloring.Neural;
using Haplotint.Coloring.Neural.Pretrained;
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
    private const double MostPasses = 130;

    // From this many colors, and this many calls of each at a site, the pretrained network often ends below the sweep.
    // With fewer colors or thinner coverage it only adds time.
    private const int NetworkColors = 8;
    private const double NetworkDepth = 5;

    /// <summary>Colors any set of fragments. Colors are not linked from one connected block to the next.</summary>
    public int[] Color(FragmentSet fragments, int colorCount) => Color(fragments, Block.Split(fragments), colorCount,
        EdgeRule.For(fragments, options.MinOverlap, options.MinConflicts)).Colors;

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
            var (cost, searchCost, colors) = ColorBlock(blocks[b].Fragments, colorCount, rule, passes, seed, part,
                training);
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

    private (long Cost, long SearchCost, int[] Colors) ColorBlock(
        FragmentSet block, int colorCount, EdgeRule rule, double passes, ulong seed, RunContext part,
        TrainingTrace? training)
    {
        if (colorCount == 1)
        {
            var only = new ColorCounts(block, 1, new int[block.Count]);
            return (only.Cost, only.Cost, only.Colors);
        }
        bool suitsNetwork = colorCount >= NetworkColors
            && block.CallCount >= NetworkDepth * colorCount * block.SiteCount
            && PretrainedSearch.Fits(block, colorCount);

        // Some best coloring gives identical fragments one color. The paper's steps count neighbors, though,
        // so merging would change what they find.
        int[]? mergedOf = null;
        if (options is { Search: SearchKind.Auto or SearchKind.Sweep, Refine: not RefineKind.Single })
            block = block.MergeIdentical(out mergedOf);

        var graph = new Lazy<OverlapGraph>(() => OverlapGraph.Build(block, rule, context.Cancellation));
        var (coloring, searchCost) = Attempt(options.Search);
        if (options.Search == SearchKind.Auto && suitsNetwork && coloring.Cost > 0)
        {
            var rival = Attempt(SearchKind.Pretrained);
            (coloring, searchCost) = rival.Refined.Cost < coloring.Cost ? rival : (coloring, searchCost);
        }
        return (coloring.Cost, searchCost,
            mergedOf is null ? coloring.Colors : [.. mergedOf.Select(f => coloring.Colors[f])]);

        (ColorCounts Refined, long Before) Attempt(SearchKind search) =>
            Refine(new ColorCounts(block, colorCount, Search(search)), graph, passes, seed);

        int[] Search(SearchKind search) => search switch
        {
            SearchKind.Neural => NeuralSearch.Run(graph.Value, colorCount, options.Network, seed, part,
                training is null ? null : training.Observe),
            SearchKind.Pretrained => PretrainedSearch.Run(block, colorCount, options.Network, passes, seed, part),
            SearchKind.Greedy => GreedySearch.Run(graph.Value, colorCount),
            _ => FragmentSweep.Run(block, colorCount, passes, context.Cancellation),
        };
    }

    private (ColorCounts Refined, long CostBefore) Refine(
        ColorCounts coloring, Lazy<OverlapGraph> graph, double passes, ulong seed)
    {
        long before = coloring.Cost;
        if (options.Refine == RefineKind.Single)
            SingleRefiner.Improve(coloring, graph.Value, context.Cancellation);
        else if (options.Refine == RefineKind.Full && coloring.Cost > 0)
            FullRefiner.Improve(coloring, graph.Value, passes, seed, context.Cancellation);
        return (coloring, before);
    }
}
