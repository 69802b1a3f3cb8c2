using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>The evidence that two haplotypes are not exchanged from a site onward.</summary>
/// <param name="Site">A site at which the two differ.</param>
/// <param name="First">One haplotype.</param>
/// <param name="Second">The other.</param>
/// <param name="Odds">Phred-scaled odds of the haplotypes as they are against the exchange.</param>
internal readonly record struct Link(int Site, int First, int Second, double Odds)
{
    /// <summary>Links with higher odds are taken as certain, and not listed.</summary>
    public const double Certain = 70;

    /// <summary>All links that are less than certain, in site order.</summary>
    public static List<Link> FindWeak(MixtureFit fit)
    {
        var passed = new Lanes(fit.Ploidy, fit.Calls.Count, 0);
        var parts = new FragmentParts(fit.Ploidy, fit.Calls.Count);
        var weak = new List<Link>();
        Span<int> none = stackalloc int[fit.Ploidy];
        for (int site = 0; site < fit.Priors.Length; site++)
        {
            fit.Visit(site);
            foreach (int fragment in fit.Calls.Starting)
                passed.SetLane(fit.Calls.LaneOf(fragment), none);
            Split(fit, site, passed, parts);

            var here = fit.Haplotypes[site];
            for (int a = 0; a < here.Length; a++)
            {
                for (int b = a + 1; b < here.Length; b++)
                {
                    if (here[a] != here[b] && parts.OddsAgainstExchange(a, b) is < Certain and double odds)
                        weak.Add(new Link(site, a, b, odds));
                }
            }
        }
        return weak;
    }

    /// <summary>
    /// The links of a group of sites with all others: the odds against exchanging each pair on it alone.
    /// </summary>
    public static List<Link> Around(MixtureFit fit, int[] sites)
    {
        var inside = new Dictionary<int, int[]>();
        foreach (int site in sites)
        {
            foreach (var (fragment, allele, weight) in fit.Columns[site])
            {
                if (!inside.TryGetValue(fragment, out int[]? mismatches))
                    inside[fragment] = mismatches = new int[fit.Ploidy];
                fit.Haplotypes.AddMismatches(new Call(site, allele, weight), mismatches);
            }
        }

        var (parts, links) = (new FragmentParts(fit.Ploidy, inside.Count), new List<Link>());
        foreach (var (lane, (fragment, mismatches)) in inside.Index())
        {
            for (int h = 0; h < fit.Ploidy; h++)
            {
                parts.Heads[h, lane] = mismatches[h];
                parts.Tails[h, lane] = fit.Mismatches(fragment)[h] - mismatches[h];
            }
        }
        parts.Prepare();
        for (int a = 0; a < fit.Ploidy; a++)
        {
            for (int b = a + 1; b < fit.Ploidy; b++)
                links.Add(new Link(sites[0], a, b, parts.OddsAgainstExchange(a, b)));
        }
        return links;
    }

    /// <summary>Parts each open fragment just before a site, and then counts that site as passed.</summary>
    private static void Split(MixtureFit fit, int site, Lanes passed, FragmentParts parts)
    {
        Span<Vector<float>> alleles = fit.Calls.Alleles, weights = fit.Calls.Weights;
        for (int h = 0; h < fit.Ploidy; h++)
        {
            Span<Vector<float>> all = fit.OpenMismatches(h), before = passed[h];
            Span<Vector<float>> head = parts.Heads[h], tail = parts.Tails[h];
            var here = new Vector<float>(fit.Haplotypes[site][h]);
            for (int v = 0; v < all.Length; v++)
            {
                tail[v] = all[v] - (head[v] = before[v]);
                before[v] += Vector.AndNot(weights[v], Vector.Equals<float>(alleles[v], here));
            }
        }
        parts.Prepare();
    }
}
