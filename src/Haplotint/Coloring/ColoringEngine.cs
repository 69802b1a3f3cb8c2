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
    public int[] Color(FragmentSet fragments, int colorCount) => Color(
        fragments, Block.Split(fragments), colorCount, EdgeRule.For(fragments, options.MinOverlap, options.MinConflicts));

    /// <summary>Colors each block, with blocks and runs in parallel, and keeps each block's cheapest run.</summary>
    public int[] Color(FragmentSet fragments, IReadOnlyList<Block> blocks, int colorCount, EdgeRule rule)
    {
        long calls = Math.Max(1, fragments.CallCount);
        var progress = new SharedProgress(context, "coloring", (double)calls * options.Runs);
        double passes = Math.Clamp(WorkBudget / calls / colorCount, FewestPasses, MostPasses);
        int[] largestFirst = [.. Enumerable.Range(0, blocks.Count).OrderBy(b => -blocks[b].Fragments.CallCount)];
        var best = new (long Cost, int Run)[blocks.Count];
        Array.Fill(best, (long.MaxValue, 0));
        var result = new int[fragments.Count];
        context.For(checked(blocks.Count * options.Runs), job =>
        {
            int b = largestFirst[job / options.Runs], run = job % options.Runs;
            ulong seed = Rng.Derive(Rng.Derive(options.Seed, b), run);
            var part = progress.Part(blocks[b].Fragments.CallCount);
            var (cost, colors) = ColorBlock(blocks[b].Fragments, colorCount, rule, passes, seed, part);
            part.Report("coloring", 1);
            lock (best)
            {
                if ((cost, run).CompareTo(best[b]) < 0)
                {
                    best[b] = (cost, run);
                    for (int f = 0; f < colors.Length; f++)
                        result[blocks[b].FragmentIds[f]] = colors[f];
                }
            }
        });
        return result;
    }

    private (long Cost, int[] Colors) ColorBlock(
        FragmentSet block, int colorCount, EdgeRule rule, double passes, ulong seed, RunContext part)
    {
        if (colorCount == 1)
            return (0, new int[block.Count]);
        bool suitsNetwork = colorCount >= NetworkColors
            && block.CallCount >= NetworkDepth * colorCount * block.SiteCount
            && PretrainedSearch.Fits(block, colorCount);

        // Some best coloring gives identical fragments one color. The paper's steps count neighbors, though,
        // so merging would change what they find.
        int[]? mergedOf = null;
        if (options is { Search: SearchKind.Auto or SearchKind.Sweep, Refine: not RefineKind.Single })
            block = block.MergeIdentical(out mergedOf);

        var graph = new Lazy<OverlapGraph>(() => OverlapGraph.Build(block, rule, context.Cancellation));
        var coloring = Attempt(options.Search);
        if (options.Search == SearchKind.Auto && suitsNetwork && coloring.Cost > 0)
        {
            var rival = Attempt(SearchKind.Pretrained);
            coloring = rival.Cost < coloring.Cost ? rival : coloring;
        }
        return (coloring.Cost, mergedOf is null ? coloring.Colors : [.. mergedOf.Select(f => coloring.Colors[f])]);

        ColorCounts Attempt(SearchKind search) => Refine(new ColorCounts(block, colorCount, search switch
        {
            SearchKind.Neural => NeuralSearch.Run(graph.Value, colorCount, options.Network, seed, part),
            SearchKind.Pretrained => PretrainedSearch.Run(block, colorCount, options.Network, passes, seed, part),
            SearchKind.Greedy => GreedySearch.Run(graph.Value, colorCount),
            _ => FragmentSweep.Run(block, colorCount, passes, context.Cancellation),
        }), graph, passes, seed);
    }

    private ColorCounts Refine(ColorCounts coloring, Lazy<OverlapGraph> graph, double passes, ulong seed)
    {
        if (options.Refine == RefineKind.Single)
            SingleRefiner.Improve(coloring, graph.Value, context.Cancellation);
        else if (options.Refine == RefineKind.Full && coloring.Cost > 0)
            FullRefiner.Improve(coloring, graph.Value, passes, seed, context.Cancellation);
        return coloring;
    }
}
