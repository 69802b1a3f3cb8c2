using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// Haplotypes, and how each fragment fits each of them. A fragment's likelihood is the mean over the haplotypes,
/// which is what knows about even coverage: a haplotype that is there twice should have twice the reads.
/// </summary>
internal sealed class MixtureFit
{
    private readonly int[] mismatches;

    // The same for the open fragments, by lane.
    private readonly Lanes open;
    private readonly Dictionary<int, ColumnCall[]> untempered = [];

    /// <summary>
    /// Takes over all that it is given. The fragments are in order of first site, none empty.
    /// </summary>
    public MixtureFit(FragmentSet fragments, SiteColumns columns, SitePrior[] priors, Haplotypes haplotypes)
    {
        (Fragments, Columns, Priors, Haplotypes) = (fragments, columns, priors, haplotypes);
        Calls = new LaneCalls(fragments);
        (open, Sources) = (new Lanes(Ploidy, Calls.Count, 0), new Lanes(Ploidy, Calls.Count, 0));
        Scorer = new ArrangementScorer(Ploidy, Calls);
        mismatches = new int[fragments.Count * Ploidy];
        Recount();
    }

    public FragmentSet Fragments { get; }

    public SiteColumns Columns { get; }

    public SitePrior[] Priors { get; }

    public Haplotypes Haplotypes { get; }

    public int Ploidy => Haplotypes.Count;

    /// <summary>The calls of the site last visited.</summary>
    public LaneCalls Calls { get; }

    /// <summary>After <see cref="Weigh"/>: each lane's chance of each source.</summary>
    public Lanes Sources { get; }

    public ArrangementScorer Scorer { get; }

    /// <summary>For each haplotype, the summed weight of the fragment's calls that it contradicts.</summary>
    public Span<int> Mismatches(int fragment) => mismatches.AsSpan(fragment * Ploidy, Ploidy);

    /// <summary>The same for the fragments open at the site last visited, by lane.</summary>
    public Span<Vector<float>> OpenMismatches(int haplotype) => open[haplotype];

    /// <summary>To be called after the haplotypes were changed from outside.</summary>
    public void Recount()
    {
        for (int f = 0; f < Fragments.Count; f++)
            Haplotypes.Mismatches(Fragments[f], Mismatches(f));
    }

    /// <summary>Steps to a site. A pass must visit all sites, in order.</summary>
    public void Visit(int site)
    {
        Calls.Load(site, Columns[site]);
        foreach (int fragment in Calls.Starting)
            open.SetLane(Calls.LaneOf(fragment), Mismatches(fragment));
    }

    /// <summary>
    /// Visits a site and readies the scorer, judging each fragment's source by its other sites alone.
    /// </summary>
    public void Weigh(int site)
    {
        Visit(site);
        Span<Vector<float>> alleles = Calls.Alleles, weights = Calls.Weights;
        for (int h = 0; h < Ploidy; h++)
        {
            Span<Vector<float>> all = open[h], elsewhere = Sources[h];
            var here = new Vector<float>(Haplotypes[site][h]);
            for (int v = 0; v < all.Length; v++)
            {
                var rest = all[v] - Vector.AndNot(weights[v], Vector.Equals<float>(alleles[v], here));
                elsewhere[v] = rest & Vector.GreaterThan<float>(weights[v], default);
            }
        }
        Sources.MismatchesToChances();
        Scorer.Prepare(Priors[site]);
    }

    /// <summary>The calls that a site had before it was tempered; null if it was not.</summary>
    public ColumnCall[]? Untempered(int site) => untempered.GetValueOrDefault(site);

    /// <summary>Lowers the weights of a site's calls to what they are worth, between passes.</summary>
    public void Temper(int site, SiteNoise noise)
    {
        untempered.Add(site, Columns[site].ToArray());
        foreach (ref var call in Columns[site])
        {
            byte weight = noise.Temper(call.Allele, call.Weight, Priors[site].AlleleCount);
            for (int h = 0; h < Ploidy; h++)
                Mismatches(call.Fragment)[h] -= Haplotypes[site][h] == call.Allele ? 0 : call.Weight - weight;
            Fragments.Reweigh(call.Fragment, site, weight);
            call = call with { Weight = weight };
        }
    }

    /// <summary>Gives a site an arrangement. Tells whether that is a change.</summary>
    public bool Arrange(int site, Arrangement arrangement)
    {
        var here = Haplotypes[site];
        if (Arrangement.Of(here) == arrangement)
            return false;
        foreach (var (fragment, allele, weight) in Columns[site])
        {
            var counts = Mismatches(fragment);
            for (int h = 0; h < here.Length; h++)
                counts[h] += (here[h] == allele ? weight : 0) - (arrangement[h] == allele ? weight : 0);
            open.SetLane(Calls.LaneOf(fragment), counts);
        }
        arrangement.CopyTo(here);
        return true;
    }
}
