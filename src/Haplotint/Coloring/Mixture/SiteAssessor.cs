using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>
/// Judges a site while allowing that its calls err systematically, as in a homopolymer or at a false variant.
/// The likelihood is averaged over a grid of extra error rates, so many biased calls do not add up to certainty.
/// </summary>
/// <param name="fit">Its sites are to be assessed in order.</param>
/// <param name="noiseOnly">Whether to spare the work of finding the error of a site that fits well.</param>
internal sealed class SiteAssessor(MixtureFit fit, bool noiseOnly)
{
    private const int GridSize = 16;

    // At a site that fits well, a rival that this many more calls contradict is negligible under any noise.
    private const double HopelessCalls = 10;
    private const double FitsWell = 0.02;

    // Smaller gains are rounding.
    private const double RealGain = 0.01;

    // A product of this many likelihoods cannot underflow at every point of the grid.
    private const int RescaleEvery = 128;

    // A call's likelihood without extra errors, and what each of the two rates adds to it.
    private const int Plain = 0, PerFirst = 1, PerOthers = 2;

    // The first point is a reliable site. Near 1, an allele is never seen: the site may not be heterozygous at all.
    private static readonly double[] OnFirst = [0, .08, .25, .6, .98, 0, 0, 0, 0, .08, .25, .08, .25, .5, .08, .7];
    private static readonly double[] OnOthers = [0, 0, 0, 0, 0, .08, .25, .6, .98, .08, .25, .25, .08, .5, .7, .08];

    private readonly Lanes terms = new(3, fit.Calls.Count, 0);
    private readonly double[] grid = new double[GridSize];
    private readonly List<(Arrangement Arrangement, double Score, SiteNoise Noise)> judged = [];
    private double meanWeight;

    /// <summary>Judges the site's arrangement or, where <paramref name="mayMove"/>, a better one near it.</summary>
    public SiteAssessment Assess(int site, bool mayMove)
    {
        var prior = fit.Priors[site];
        fit.Weigh(site);
        if (fit.Untempered(site) is { } raw)
            fit.Calls.Load(site, raw);
        var current = Arrangement.Of(fit.Haplotypes[site]);
        if (noiseOnly && FitsAllCalls(current, prior))
            return new SiteAssessment { Arrangement = current };
        var weights = MemoryMarshal.Cast<Vector<float>, float>(fit.Calls.Weights);
        meanWeight = TensorPrimitives.Sum(weights) / fit.Columns[site].Length;
        judged.Clear();
        Judge(current, prior);
        bool fitsWell = judged[0].Noise.Total < FitsWell;
        if (!noiseOnly || !fitsWell)
        {
            var rivals = fit.Scorer.Survey(fit.Sources, prior, judged[0].Arrangement);
            double hopeless = rivals[0].Score - HopelessCalls * Math.Max(meanWeight, 10) / Phred.PerNat;
            for (int i = 1; i < rivals.Count; i++)
            {
                if (!fitsWell || rivals[i].Score >= hopeless)
                    Judge(rivals[i].Arrangement, prior);
            }
        }

        int best = 0;
        for (int i = 1; i < judged.Count && mayMove; i++)
            best = judged[i].Score > judged[best].Score + RealGain ? i : best;
        return Summarize(best, prior);
    }

    /// <summary>Whether at most one call of many goes against its fragment's source: no sign of extra errors.</summary>
    private bool FitsAllCalls(Arrangement arrangement, in SitePrior prior)
    {
        const int Many = 20;
        FindTerms(arrangement, prior.AlleleCount);
        int misfits = 0, calls = 0;
        for (int v = 0; v < terms.Vectors; v++)
        {
            misfits += Vector.CountWhereAllBitsSet(Vector.LessThan(terms[Plain][v], new Vector<float>(0.5f)));
            calls += Vector.CountWhereAllBitsSet(Vector.GreaterThan(fit.Calls.Weights[v], Vector<float>.Zero));
        }
        return calls >= Many && misfits <= 1;
    }

    private SiteAssessment Summarize(int best, in SitePrior prior)
    {
        var chosen = judged[best];
        double others = 0, otherDosages = 0, noVariant = 0;
        ulong dosage = chosen.Arrangement.Dosage(fit.Ploidy);
        for (int i = 0; i < judged.Count; i++)
        {
            double share = Math.Exp(Math.Min(judged[i].Score - chosen.Score, 100));
            others += i == best ? 0 : share;
            otherDosages += judged[i].Arrangement.Dosage(fit.Ploidy) == dosage ? 0 : share;
            noVariant += judged[i].Arrangement == default ? share : 0;
        }
        double all = 1 + others;
        double surplus = chosen.Noise.Total < FitsWell ? 0 : SurplusDoubt(chosen.Arrangement, prior);
        var twins = Twins();
        double doubling = prior.LacksDosage && !noiseOnly ? TwinDoubt.Of(fit, chosen.Arrangement, twins) : 0;
        return new SiteAssessment(
            chosen.Arrangement, Math.Max(others / all, Math.Max(surplus, doubling)),
            Math.Max(otherDosages / all, doubling), noVariant / all, twins, chosen.Noise);
    }

    /// <summary>
    /// Where many sure calls fit no haplotype, the reads hold more haplotypes than the ploidy, as in a collapsed
    /// repeat. The best arrangement may then beat all others by far and still be a blend of two.
    /// </summary>
    private double SurplusDoubt(Arrangement arrangement, in SitePrior prior)
    {
        const float SureWeight = 25, Misfit = 0.05f;
        const double FewestMisfits = 3, LeastShare = 0.2, MostDoubt = 0.25;
        FindTerms(arrangement, prior.AlleleCount);
        Span<float> weights = MemoryMarshal.Cast<Vector<float>, float>(fit.Calls.Weights), fits = terms.Cells(Plain);
        double calls = 0, misfits = 0;
        for (int lane = 0; lane < weights.Length; lane++)
        {
            calls += weights[lane] > 0 ? 1 : 0;
            misfits += weights[lane] >= SureWeight && fits[lane] < Misfit ? 1 : 0;
        }
        double shareOfHaplotype = misfits * fit.Ploidy / calls;
        return misfits < FewestMisfits || shareOfHaplotype < LeastShare ? 0 : Math.Min(shareOfHaplotype / 4, MostDoubt);
    }

    private Arrangement Twins()
    {
        var twins = default(Arrangement);
        for (int h = 1; h < fit.Ploidy; h++)
        {
            int twin = 0;
            while (twin < h && !fit.Sources.AreAlike(twin, h))
                twin++;
            twins = twins.With(h, twin);
        }
        return twins;
    }

    private void Judge(Arrangement arrangement, in SitePrior prior)
    {
        double suspicion = prior.SuspicionOf(arrangement, meanWeight);
        Array.Fill(grid, suspicion / (GridSize - 1));
        grid[0] = 1 - suspicion;
        FindTerms(arrangement, prior.AlleleCount);
        double log = prior.LogOf(arrangement.Dosage(fit.Ploidy), fit.Ploidy);
        for (int from = 0; from < fit.Calls.Count; from += RescaleEvery)
        {
            Multiply(from..Math.Min(from + RescaleEvery, fit.Calls.Count));
            double sum = TensorPrimitives.Sum<double>(grid);
            TensorPrimitives.Multiply(grid, 1 / sum, grid);
            log += Math.Log(sum);
        }
        var noise =
            new SiteNoise(TensorPrimitives.Dot<double>(grid, OnFirst), TensorPrimitives.Dot<double>(grid, OnOthers));
        judged.Add((arrangement, log, noise));
    }

    /// <summary>
    /// An extra error takes a call from its allele to another, so the likelihood is linear in both rates.
    /// </summary>
    private void FindTerms(Arrangement arrangement, int alleleCount)
    {
        Span<Vector<float>> alleles = fit.Calls.Alleles, rivals = fit.Calls.Rivals;
        var (sources, one) = (fit.Sources, Vector<float>.One);
        for (int v = 0; v < alleles.Length; v++)
        {
            Vector<float> agrees = default, isFirst = default;
            for (int h = 0; h < sources.Rows; h++)
            {
                var source = sources[h][v];
                agrees += source & Vector.Equals<float>(alleles[v], new(arrangement[h]));
                isFirst += arrangement[h] == 0 ? source : default;
            }
            var callsFirst = Vector.Equals<float>(alleles[v], default);
            Vector<float> gap = one - rivals[v], lost = -gap * agrees, gained = gap / (alleleCount - 1);
            terms[Plain][v] = rivals[v] - lost;
            terms[PerFirst][v] = Vector.ConditionalSelect(callsFirst, lost, gained * isFirst);
            terms[PerOthers][v] =
                Vector.ConditionalSelect(callsFirst, gained * (one - agrees), lost + gained * (one - agrees - isFirst));
        }
    }

    private void Multiply(Range lanes)
    {
        var plain = terms.Cells(Plain)[lanes];
        Span<float> perFirst = terms.Cells(PerFirst)[lanes], perOthers = terms.Cells(PerOthers)[lanes];
        // Two vectors at a time, so that each product's wait is filled by the other's.
        for (int low = 0; low < GridSize / 2; low += Vector<double>.Count)
        {
            int high = low + GridSize / 2;
            Vector<double> lowProduct = new(grid, low), highProduct = new(grid, high);
            Vector<double> lowFirst = new(OnFirst, low), highFirst = new(OnFirst, high);
            Vector<double> lowOthers = new(OnOthers, low), highOthers = new(OnOthers, high);
            for (int lane = 0; lane < plain.Length; lane++)
            {
                Vector<double> start = new(plain[lane]), first = new(perFirst[lane]), others = new(perOthers[lane]);
                var lowRest = Vector.MultiplyAddEstimate(lowOthers, others, start);
                var highRest = Vector.MultiplyAddEstimate(highOthers, others, start);
                lowProduct *= Vector.MultiplyAddEstimate(lowFirst, first, lowRest);
                highProduct *= Vector.MultiplyAddEstimate(highFirst, first, highRest);
            }
            lowProduct.CopyTo(grid, low);
            highProduct.CopyTo(grid, high);
        }
    }
}
