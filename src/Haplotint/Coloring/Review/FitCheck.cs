using Haplotint.Graph;

namespace Haplotint.Coloring.Review;

/// <summary>Warns, in plain words, where the reads do not bear out the haplotypes that were made of them.</summary>
/// <param name="context">Receives the warnings.</param>
/// <param name="option">The option that sets the number of haplotypes.</param>
internal sealed class FitCheck(RunContext context, string option)
{
    private const double LowDepth = 3;

    // One haplotype too few leaves up to 2 / (k (k - 1)) of the conflicts inside a color; errors leave one in 100.
    private const double ManyViolated = 0.06;

    // Fewer edges than this leave too much to chance.
    private const int EnoughEdges = 200;

    /// <summary>Runs every check on a solution.</summary>
    public void All(Solution solution)
    {
        var probe = new PloidyProbe();
        probe.Try(solution.Fragments, solution.Haplotypes.Count, PloidyProbe.Windows, context.Cancellation);
        Depth(solution.Depth);
        Ploidy(probe, solution.Edges);
    }

    /// <summary>Takes the mean number of calls for one haplotype at one site.</summary>
    public void Depth(double perHaplotype)
    {
        if (perHaplotype < LowDepth)
        {
            context.Warn($"the depth is low: {perHaplotype:F1} reads for each haplotype at the average site. Expect "
                + "short blocks and wrong alleles.");
        }
    }

    public void Ploidy(PloidyProbe probe, EdgeCounts edges)
    {
        string? sign = null;
        if (probe.Tried >= PloidyProbe.EnoughWindows && 2 * probe.NeedMore >= probe.Tried)
            sign = $"one more haplotype fits the reads far better in {probe.NeedMore} of {probe.Tried} places tried";
        else if (edges.Conflict >= EnoughEdges && edges.ViolatedConflict > ManyViolated * edges.Conflict)
            sign = $"{100 * edges.ViolatedConflict / edges.Conflict}% of the conflicting read pairs share a haplotype";

        if (sign is not null)
        {
            context.Warn($"the ploidy may be too low: {sign}. Try a higher {option}, or look for contamination or "
                + "collapsed repeats.");
        }
        else if (probe.Tried >= PloidyProbe.EnoughWindows && probe.MayNeedFewer)
        {
            context.Warn(
                $"the ploidy may be too high: one haplotype fewer fits the reads about as well in all {probe.Tried} "
                + $"places tried. Try a lower {option}, unless the sample is inbred.");
        }
    }
}
