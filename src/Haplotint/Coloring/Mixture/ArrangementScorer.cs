using System.Numerics;

namespace Haplotint.Coloring.Mixture;

/// <summary>An arrangement with its log posterior, up to a constant.</summary>
internal readonly record struct Scored(Arrangement Arrangement, double Score);

/// <summary>
/// Scores the arrangements of one site. A fragment comes from each haplotype with some chance (its sources), so its
/// call has the likelihood: the sum, over haplotypes, of that chance times the call's fit to the allele there.
/// </summary>
internal sealed class ArrangementScorer(int ploidy, LaneCalls calls)
{
    // Smaller gains are rounding, and following them could go round in a circle.
    private const double RealGain = 1e-3;

    private readonly Lanes mixed = new(1, calls.Count, 0), nothing = new(1, calls.Count, 0);
    private readonly List<Scored> scored = [];

    /// <summary>
    /// How well each lane's call fits each allele: 1 for the called one, and 1 throughout for no call.
    /// </summary>
    public Lanes Fits { get; } = new(Limits.AllelesPerSite, calls.Count, 1);

    /// <summary>Takes in the calls just loaded.</summary>
    public void Prepare(in SitePrior prior)
    {
        Span<Vector<float>> alleles = calls.Alleles, rivals = calls.Rivals;
        for (int allele = 0; allele < prior.AlleleCount; allele++)
        {
            var fit = Fits[allele];
            for (int v = 0; v < fit.Length; v++)
            {
                var isCalled = Vector.Equals<float>(alleles[v], new(allele));
                fit[v] = Vector.ConditionalSelect(isCalled, Vector<float>.One, rivals[v]);
            }
        }
    }

    /// <summary>
    /// Climbs from <paramref name="start"/> by exchanging two alleles or changing one. Returns the summit, and then
    /// its neighbors: at high ploidy there are far too many arrangements to score all.
    /// </summary>
    public List<Scored> Climb(Lanes sources, in SitePrior prior, Arrangement start)
    {
        while (true)
        {
            var best = Survey(sources, prior, start)[0];
            foreach (var neighbor in scored)
            {
                if (neighbor.Score > best.Score + RealGain)
                    best = neighbor;
            }
            if (best.Arrangement == start)
                return scored;
            start = best.Arrangement;
        }
    }

    /// <summary>Scores an arrangement, and then its neighbors. The list is reused by the next call.</summary>
    public List<Scored> Survey(Lanes sources, in SitePrior prior, Arrangement center)
    {
        ulong dosage = center.Dosage(ploidy);
        double logPrior = prior.LogOf(dosage, ploidy);
        scored.Clear();
        scored.Add(new Scored(center, Mix(sources, center) + logPrior));
        for (int a = 0; a < ploidy; a++)
        {
            for (int b = a + 1; b < ploidy; b++)
            {
                // Exchanging two haplotypes that no fragment here tells apart gives no other arrangement.
                if (center[a] == center[b] || sources.AreAlike(a, b))
                    continue;
                double exchanged = Changed(sources, a, b, center[a], center[b]);
                scored.Add(new Scored(center.Exchange(a, b), exchanged + logPrior));
            }
            for (int allele = 0; allele < prior.AlleleCount && prior.Knowledge != DosageKnowledge.Fixed; allele++)
            {
                if (allele == center[a])
                    continue;
                double otherPrior = prior.LogOf(dosage + (1UL << (4 * allele)) - (1UL << (4 * center[a])), ploidy);
                scored.Add(new Scored(center.With(a, allele), Changed(sources, a, -1, center[a], allele) + otherPrior));
            }
        }
        return scored;
    }

    /// <summary>
    /// A good place to start climbing: the arrangement in which the most calls are expected to agree.
    /// </summary>
    public Arrangement Guess(Lanes sources, in SitePrior prior)
    {
        int alleles = prior.AlleleCount;
        Span<float> agreement = stackalloc float[ploidy * alleles];
        for (int i = 0; i < agreement.Length; i++)
        {
            Span<Vector<float>> source = sources[i / alleles], fit = Fits[i % alleles];
            var sum = Vector<float>.Zero;
            for (int v = 0; v < source.Length; v++)
                sum += source[v] * fit[v];
            agreement[i] = Vector.Sum(sum);
        }

        var guess = prior.Genotype;
        bool called = prior.Knowledge <= DosageKnowledge.Likely;
        for (int a = 0; a < ploidy; a++)
        {
            var own = agreement.Slice(a * alleles, alleles);
            for (int allele = 0; !called && allele < alleles; allele++)
                guess = own[allele] > own[guess[a]] ? guess.With(a, allele) : guess;
            for (int b = a + 1; called && b < ploidy; b++)
            {
                var other = agreement.Slice(b * alleles, alleles);
                if (own[guess[b]] + other[guess[a]] > own[guess[a]] + other[guess[b]])
                    guess = guess.Exchange(a, b);
            }
        }
        return guess;
    }

    private double Mix(Lanes sources, Arrangement arrangement)
    {
        var sums = mixed[0];
        sums.Clear();
        for (int h = 0; h < ploidy; h++)
        {
            Span<Vector<float>> source = sources[h], fit = Fits[arrangement[h]];
            for (int v = 0; v < sums.Length; v++)
                sums[v] += source[v] * fit[v];
        }
        var product = new LogProduct();
        foreach (var sum in sums)
            product.Multiply(sum);
        return product.Log();
    }

    /// <summary>
    /// The log likelihood if one haplotype changes allele, and a second (or -1) changes the other way.
    /// </summary>
    private double Changed(Lanes sources, int first, int second, int from, int to)
    {
        Span<Vector<float>> sums = mixed[0], old = Fits[from][..sums.Length], fit = Fits[to][..sums.Length];
        var gains = sources[first][..sums.Length];
        var loses = (second < 0 ? nothing[0] : sources[second])[..sums.Length];
        var product = new LogProduct();
        for (int v = 0; v < sums.Length; v++)
            product.Multiply(sums[v] + (gains[v] - loses[v]) * (fit[v] - old[v]));
        return product.Log();
    }
}
