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
        var (fragments, ploidy, lanes) = (fit.Fragments, fit.Ploidy, new LaneSchedule(fit.Fragments));
        // For each open fragment, its likelihood on each haplotype: before the current site, and from there on.
        var (heads, tails) = (new Lanes(ploidy, lanes.Count, 1), new Lanes(ploidy, lanes.Count, 1));
        var passed = new int[fragments.Count * ploidy];
        var scale = new Vector<float>[Lanes.Vectors(lanes.Count)];
        var weak = new List<Link>();
        Span<int> ahead = stackalloc int[ploidy];
        for (int site = 0; site < fragments.SiteCount; site++)
        {
            Normalizers(heads, tails, ploidy, scale);
            var here = fit.Haplotypes[site];
            for (int a = 0; a < ploidy; a++)
            {
                for (int b = a + 1; b < ploidy; b++)
                {
                    if (here[a] != here[b] && OddsAgainstExchange(heads, tails, a, b, scale) is < Certain and double odds)
                        weak.Add(new Link(site, a, b, odds));
                }
            }
            foreach (var (fragment, allele, weight) in fit.Columns[site])
            {
                Span<int> behind = passed.AsSpan(fragment * ploidy, ploidy), all = fit.Mismatches(fragment);
                for (int h = 0; h < ploidy; h++)
                    ahead[h] = all[h] - (behind[h] += here[h] == allele ? 0 : weight);
                MixtureFit.Likelihoods(behind, heads, lanes.LaneOf[fragment]);
                MixtureFit.Likelihoods(ahead, tails, lanes.LaneOf[fragment]);
            }
        }
        return weak;
    }

    /// <summary>For each lane, one over its fragment's likelihood as the haplotypes are.</summary>
    public static void Normalizers(Lanes heads, Lanes tails, int ploidy, Span<Vector<float>> scale)
    {
        scale.Clear();
        for (int h = 0; h < ploidy; h++)
        {
            Span<Vector<float>> head = heads.Row(h, scale.Length), tail = tails.Row(h, scale.Length);
            for (int v = 0; v < scale.Length; v++)
                scale[v] += head[v] * tail[v];
        }
        foreach (ref var sum in scale)
            sum = Vector<float>.One / sum;
    }

    /// <summary>Compares joining the fragments' two parts as they are with joining them crosswise for a and b.</summary>
    public static double OddsAgainstExchange(Lanes heads, Lanes tails, int a, int b, ReadOnlySpan<Vector<float>> scale)
    {
        Span<Vector<float>> headA = heads.Row(a, scale.Length), headB = heads.Row(b, scale.Length);
        Span<Vector<float>> tailA = tails.Row(a, scale.Length), tailB = tails.Row(b, scale.Length);
        var ratio = new LogProduct();
        for (int v = 0; v < scale.Length; v++)
            ratio.Multiply(Vector<float>.One - (headA[v] - headB[v]) * (tailA[v] - tailB[v]) * scale[v]);
        return -Phred.PerNat * ratio.Log();
    }
}
