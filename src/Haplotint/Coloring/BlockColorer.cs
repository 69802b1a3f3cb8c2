using Haplotint.Coloring.Neural;
using Haplotint.Coloring.Neural.Pretrained;
using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Coloring;

/// <summary>One block's colors, with their weighted MEC and that which the search left.</summary>
internal readonly record struct BlockColors(long Cost, long SearchCost, int[] Colors)
{
    // A refine that gains more than this, and one part in this many of what is left, did more than tidy up.
    private const int SmallGain = 10, SmallGainParts = 20;

    /// <summary>Whether the refine gained so much that the search must have lost its way.</summary>
    public bool WasHard => SearchCost - Cost > SmallGain + Cost / SmallGainParts;
}

/// <summary>One run on one connected block: a search, then a refine.</summary>
/// <param name="options">Which search and which refine.</param>
/// <param name="colorCount">How many colors there are.</param>
/// <param name="rule">Draws the graph's edges.</param>
/// <param name="passes">The work that each of the two may do, in passes over the calls.</param>
/// <param name="training">Watches the neural search.</param>
internal sealed class BlockColorer(
    EngineOptions options, int colorCount, EdgeRule rule, double passes, TrainingTrace? training)
{
    // From this many colors, and this many calls of each at a site, the pretrained network often ends below the sweep.
    // With fewer colors it does so where the sweep goes astray in an input too large to refine at length. With
    // thinner coverage it only adds time.
    private const int NetworkColors = 8;
    private const double NetworkDepth = 5;

    /// <summary>Colors fragments that are in order of first site, none empty.</summary>
    public BlockColors Color(FragmentSet block, ulong seed, RunContext context)
    {
        if (colorCount == 1)
        {
            var only = new ColorCounts(block, 1, new int[block.Count]);
            return new BlockColors(only.Cost, only.Cost, only.Colors);
        }

        // The paper's network and its baseline are there to be compared with, and so take a block whole.
        if (options.Search is SearchKind.Neural or SearchKind.Greedy
            || Sections.Of(block, colorCount, context) is not { } sections)
        {
            return ColorWhole(block, seed, context);
        }

        var progress = new SharedProgress(context, "coloring", sections.Count);
        var found = context.Map(sections.Count, section =>
        {
            var part = progress.Part(1);
            var colors = ColorWhole(sections.Cut(section), Rng.Derive(seed, section), part);
            part.Report("coloring", 1);
            return colors;
        });
        var joined = sections.Join(Array.ConvertAll(found, own => own.Colors), mend: options.Refine == RefineKind.Full);
        long searchCost = joined.Cost + found.Sum(own => own.SearchCost - own.Cost);

        // Sections that were hard may disagree at a seam by more than single moves can mend.
        if (options.Refine == RefineKind.Full && found.Any(own => own.WasHard))
        {
            var graph = OverlapGraph.Build(block, rule, context.Cancellation);
            FullRefiner.Improve(joined, graph, passes, seed, context.Cancellation);
        }

        return new BlockColors(joined.Cost, searchCost, joined.Colors);
    }

    private BlockColors ColorWhole(FragmentSet block, ulong seed, RunContext context)
    {
        bool mayUseNetwork = options.Search == SearchKind.Auto
            && block.CallCount >= NetworkDepth * colorCount * block.SiteCount
            && PretrainedSearch.Fits(block, colorCount);
        SearchKind[] searches = mayUseNetwork && colorCount >= NetworkColors
            ? [SearchKind.Sweep, SearchKind.Pretrained]
            : [options.Search];

        // Some best coloring gives identical fragments one color. The paper's steps count neighbors, though,
        // so merging would change what they find.
        int[]? mergedOf = null;
        if (options is { Search: SearchKind.Auto or SearchKind.Sweep, Refine: not RefineKind.Single })
            block = block.MergeIdentical(out mergedOf);

        var graph = new Lazy<OverlapGraph>(() => OverlapGraph.Build(block, rule, context.Cancellation));
        var best = context.Map(searches.Length, i => Attempt(searches[i])).MinBy(attempt => attempt.Cost);
        if (mayUseNetwork && searches.Length == 1 && best.WasHard && passes < ColoringEngine.MostPasses)
            best = new[] { best, Attempt(SearchKind.Pretrained) }.MinBy(attempt => attempt.Cost);
        return mergedOf is null ? best : best with { Colors = Array.ConvertAll(mergedOf, f => best.Colors[f]) };

        BlockColors Attempt(SearchKind search)
        {
            var network = options.Network;
            EpochObserver? observer = training is null ? null : training.Observe;
            var coloring = new ColorCounts(block, colorCount, search switch
            {
                SearchKind.Neural => NeuralSearch.Run(graph.Value, colorCount, network, seed, context, observer),
                SearchKind.Pretrained => PretrainedSearch.Run(block, colorCount, network, passes, seed, context),
                SearchKind.Greedy => GreedySearch.Run(graph.Value, colorCount),
                _ => FragmentSweep.Run(block, colorCount, passes, context.Cancellation),
            });
            long searchCost = coloring.Cost;
            if (options.Refine == RefineKind.Single)
                SingleRefiner.Improve(coloring, graph.Value, context.Cancellation);
            else if (options.Refine == RefineKind.Full && coloring.Cost > 0)
                FullRefiner.Improve(coloring, graph.Value, passes, seed, context.Cancellation);
            return new BlockColors(coloring.Cost, searchCost, coloring.Colors);
        }
    }
}
