using System.Numerics;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// Haplotypes, and how each fragment fits each of them. A fragment's likelihood is the mean over the haplotypes,
/// which is what knows about even coverage: a haplotype that is there twice should have twice the reads.
/// </summary>
internal sealed class MixtureFit
{
    /// <summary>No fragment is surer of its source than this, Phred-scaled: it may be chimeric or misplaced.</summary>
    public const int SurestFragment = 50;

    private readonly int[] mismatches;
    private readonly Lanes sources;
    private readonly ArrangementScorer scorer;

    /// <summary>Takes over <paramref name="haplotypes"/>. The fragments are in order of first site, none empty.</summary>
    public MixtureFit(FragmentSet fragments, SiteColumns columns, SitePrior[] priors, Haplotypes haplotypes)
    {
        (Fragments, Columns, Priors, Haplotypes) = (fragments, columns, priors, haplotypes);
        int depth = Enumerable.Range(0, priors.Length).Max(site => columns[site].Length);
        sources = new Lanes(Ploidy, depth, 0);
        scorer = new ArrangementScorer(Ploidy, depth);
        mismatches = new int[fragments.Count * Ploidy];
        Recount();
    }

    public FragmentSet Fragments { get; }

    public SiteColumns Columns { get; }

    public SitePrior[] Priors { get; }

    public Haplotypes Haplotypes { get; }

    public int Ploidy => Haplotypes.Count;

    /// <summary>After <see cref="Load"/>: for each call of that site, its fragment's chance of each source.</summary>
    public Lanes Sources => sources;

    /// <summary>For each haplotype, the summed weight of the fragment's calls that it contradicts.</summary>
    public Span<int> Mismatches(int fragment) => mismatches.AsSpan(fragment * Ploidy, Ploidy);

    /// <summary>To be called after the haplotypes were changed from outside.</summary>
    public void Recount()
    {
        for (int f = 0; f < Fragments.Count; f++)
            Haplotypes.Mismatches(Fragments[f], Mismatches(f));
    }

    /// <summary>Turns mismatches into likelihoods relative to the best, in one lane. Returns their sum.</summary>
    public static float Likelihoods(ReadOnlySpan<int> mismatches, Lanes table, int lane)
    {
        int fewest = int.MaxValue;
        foreach (int count in mismatches)
            fewest = Math.Min(fewest, count);
        float sum = 0;
        for (int h = 0; h < mismatches.Length; h++)
            sum += table[h, lane] = Phred.ToRatio(Math.Min(mismatches[h] - fewest, SurestFragment));
        return sum;
    }

    /// <summary>Readies the scorer for a site, judging each fragment's source by its other sites alone.</summary>
    public ArrangementScorer Load(int site)
    {
        var calls = Columns[site];
        var here = Haplotypes[site];
        int vectors = scorer.Vectors = Lanes.Vectors(calls.Length);
        Span<int> elsewhere = stackalloc int[Ploidy];
        elsewhere.Clear();
        for (int lane = vectors * Vector<float>.Count - 1; lane >= 0; lane--)
        {
            var (fragment, allele, weight) = lane < calls.Length ? calls[lane] : default;
            for (int h = 0; h < here.Length && lane < calls.Length; h++)
                elsewhere[h] = mismatches[fragment * here.Length + h] - (here[h] == allele ? 0 : weight);
            Likelihoods(elsewhere, sources, lane);
            scorer.SetCall(lane, new ColumnCall(fragment, allele, weight), Priors[site]);
        }
        for (int v = 0; v < vectors; v++)
        {
            var sum = Vector<float>.Zero;
            for (int h = 0; h < here.Length; h++)
                sum += sources.Row(h, vectors)[v];
            for (int h = 0; h < here.Length; h++)
                sources.Row(h, vectors)[v] /= sum;
        }
        return scorer;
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
        }
        arrangement.CopyTo(here);
        return true;
    }
}
