using System.Collections;
using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Coloring.Review;

/// <summary>Warns, in plain words, where the reads do not bear out the haplotypes that were made of them.</summary>
/// <param name="context">Receives the warnings.</param>
/// <param name="option">The option that sets the number of haplotypes.</param>
internal sealed class FitCheck(RunContext context, string option)
{
    private const double LowDepth = 3;

    // One haplotype too few leaves 2 / (k (k - 1)) of the conflicts inside a color; errors alone leave a few in 100.
    private const double ManyViolated = 0.06;
    private const double MostlyCollapsed = 0.8;

    // Shares of fewer edges or sites than this are left to chance.
    private const int EnoughToJudge = 200;

    /// <summary>Takes the mean number of calls for one haplotype at one site.</summary>
    public void Depth(double perHaplotype)
    {
        if (perHaplotype < LowDepth)
        {
            context.Warn($"the depth is low: {perHaplotype:F1} reads for each haplotype at the average site. Expect "
                + "short blocks and wrong alleles.");
        }
    }

    public void Conflicts(EdgeCounts edges)
    {
        if (edges.Conflict >= EnoughToJudge && edges.ViolatedConflict > ManyViolated * edges.Conflict)
        {
            context.Warn($"the ploidy may be too low: {100.0 * edges.ViolatedConflict / edges.Conflict:F0}% of the pairs "
                + $"of reads that clearly differ lie on one haplotype. Try a higher {option}, or look for contamination "
                + "or collapsed repeats.");
        }
    }

    public void Collapses(long collapsedSites, long sites)
    {
        if (sites >= EnoughToJudge && collapsedSites > MostlyCollapsed * sites)
        {
            context.Warn($"the ploidy may be too high: two haplotypes are the same along {100.0 * collapsedSites / sites:F0}% "
                + $"of the sites. Try a lower {option}, unless the sample is inbred.");
        }
    }

    /// <summary>Runs every check on a solution.</summary>
    public void All(Solution solution)
    {
        var haplotypes = SeenTwice(solution);
        var finder = new CollapseFinder(haplotypes.Count);
        foreach (var block in solution.Blocks)
        {
            foreach (int site in block.SiteIds)
                finder.Add(site, haplotypes[site]);
            finder.Cut();
        }
        if (solution.Blocks.Count > 0)
            Depth(solution.Depth);
        Conflicts(solution.Edges);
        Collapses(finder.CollapsedSites, finder.Sites);
    }

    /// <summary>The alleles that two fragments or more bear out. A spare haplotype takes its others from errors.</summary>
    private static Haplotypes SeenTwice(Solution solution)
    {
        var (all, fragments) = (solution.Haplotypes, solution.Fragments);
        var (twice, once) = (new Haplotypes(all.Count, all.SiteCount), new BitArray(all.Count * all.SiteCount));
        for (int f = 0; f < fragments.Count; f++)
        {
            int color = solution.Colors[f];
            foreach (var (site, allele, _) in fragments[f])
            {
                if (all[site][color] != allele)
                    continue;
                if (once[site * all.Count + color])
                    twice[site][color] = allele;
                once[site * all.Count + color] = true;
            }
        }
        return twice;
    }
}
