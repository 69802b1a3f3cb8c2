using System.Numerics;
using System.Numerics.Tensors;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>How often calls at a site err beyond what their weights say.</summary>
/// <param name="OnFirst">The share of the first allele's fragments that show another.</param>
/// <param name="OnOthers">The same for the other alleles.</param>
internal readonly record struct SiteNoise(double OnFirst, double OnOthers)
{
    /// <summary>What a call's weight is worth at this site.</summary>
    public byte Temper(Call call, int alleleCount)
    {
        double ratio = Phred.ToRatio(call.Weight), error = ratio / (1 + ratio);
        var (own, other) = call.Allele == 0 ? (OnFirst, OnOthers) : (OnOthers, OnFirst);
        double right = (1 - error) * (1 - own) + error * own;
        double wrong = error * (1 - other) + (1 - error) * other / (alleleCount - 1);
        return (byte)Math.Clamp(Math.Round(Phred.FromRatio(wrong / right)), 0, call.Weight);
    }
}

/// <summary>What the fragments say of one site.</summary>
/// <param name="Arrangement">The arrangement judged.</param>
/// <param name="Error">The chance that it is wrong.</param>
/// <param name="DosageError">The chance that even its dosage is wrong.</param>
/// <param name="NoVariant">The chance that every haplotype has the first allele.</param>
/// <param name="Noise">The expected extra errors.</param>
internal readonly record struct SiteAssessment(
    Arrangement Arrangement, double Error, double DosageError, double NoVariant, SiteNoise Noise);

/// <summary>
/// Judges a site while allowing that its calls err systematically, as in a homopolymer or at a false variant.
/// The likelihood is averaged over a grid of extra error rates, so many biased calls do not add up to certainty.
/// </summary>
internal sealed class SiteAssessor(MixtureFit fit, SiteColumns rawCalls)
{
    private const int GridSize = 16;

    // At a site that fits well, a rival this far behind (natural log) stays negligible under any noise on the grid.
    private const double Hopeless = 70;
    private const double FitsWell = 0.02;

    // A product of this many likelihoods cannot underflow at every point of the grid.
    private const int RescaleEvery = 32;

    // The first point is a reliable site. Near 1, an allele is never seen: the site may not be heterozygous at all.
    private static readonly double[] OnFirst = [0, .08, .25, .6, .98, 0, 0, 0, 0, .08, .25, .08, .25, .5, .08, .7];
    private static readonly double[] OnOthers = [0, 0, 0, 0, 0, .08, .25, .6, .98, .08, .25, .25, .08, .5, .7, .08];

    private readonly double[] grid = new double[GridSize];
    private readonly List<(Arrangement Arrangement, double Score, SiteNoise Noise)> judged = [];

    /// <summary>Judges the site's arrangement or, where <paramref name="mayMove"/>, a better one near it.</summary>
    public SiteAssessment Assess(int site, bool mayMove)
    {
        var prior = fit.Priors[site];
        var rivals = fit.Load(site).Survey(fit.Sources, prior, Arrangement.Of(fit.Haplotypes[site]));
        judged.Clear();
        int best = 0;
        foreach (var (arrangement, score) in rivals)
        {
            if (judged.Count > 0 && score < rivals[0].Score - Hopeless
                && judged[0].Noise.OnFirst + judged[0].Noise.OnOthers < FitsWell)
                continue;
            double likelihood = LogLikelihood(site, arrangement, out var noise);
            judged.Add((arrangement, likelihood + prior.LogOf(arrangement, fit.Ploidy), noise));
            if (mayMove && judged[^1].Score > judged[best].Score + 0.01)
                best = judged.Count - 1;
        }

        var chosen = judged[best];
        double others = 0, otherDosages = 0, noVariant = 0;
        for (int i = 0; i < judged.Count; i++)
        {
            double share = Math.Exp(Math.Min(judged[i].Score - chosen.Score, 100));
            others += i == best ? 0 : share;
            otherDosages += judged[i].Arrangement.Dosage(fit.Ploidy) == chosen.Arrangement.Dosage(fit.Ploidy) ? 0 : share;
            noVariant += judged[i].Arrangement == default ? share : 0;
        }
        double all = 1 + others;
        return new SiteAssessment(chosen.Arrangement, others / all, otherDosages / all, noVariant / all, chosen.Noise);
    }

    private double LogLikelihood(int site, Arrangement arrangement, out SiteNoise noise)
    {
        var prior = fit.Priors[site];
        Array.Fill(grid, prior.Suspicion / (GridSize - 1));
        grid[0] = 1 - prior.Suspicion;
        var calls = rawCalls[site];
        var sources = fit.Sources;
        double log = 0, spread = 1.0 / (prior.AlleleCount - 1);
        for (int lane = 0; lane < calls.Length; lane++)
        {
            var (_, allele, weight) = calls[lane];
            double agrees = 0, isFirst = 0;
            for (int h = 0; h < fit.Ploidy; h++)
            {
                agrees += arrangement[h] == allele ? sources[h, lane] : 0;
                isFirst += arrangement[h] == 0 ? sources[h, lane] : 0;
            }
            // An extra error takes a call from its allele to another, so the likelihood is linear in both rates.
            double ratio = Phred.ToRatio(weight), gap = 1 - ratio;
            double plain = ratio + gap * agrees, lost = -gap * agrees, gained = gap * spread;
            if (allele == 0)
                Multiply(plain, lost, gained * (1 - agrees));
            else
                Multiply(plain, gained * isFirst, lost + gained * Math.Max(0, 1 - agrees - isFirst));
            if (lane % RescaleEvery == RescaleEvery - 1)
                log += Normalize();
        }
        log += Normalize();
        noise = new SiteNoise(
            TensorPrimitives.Dot<double>(grid, OnFirst),
            TensorPrimitives.Dot<double>(grid, OnOthers));
        return log;
    }

    private void Multiply(double plain, double perFirst, double perOthers)
    {
        for (int i = 0; i < GridSize; i += Vector<double>.Count)
        {
            var likelihood = new Vector<double>(plain)
                + new Vector<double>(OnFirst, i) * perFirst + new Vector<double>(OnOthers, i) * perOthers;
            (new Vector<double>(grid, i) * likelihood).CopyTo(grid, i);
        }
    }

    private double Normalize()
    {
        double sum = TensorPrimitives.Sum<double>(grid);
        TensorPrimitives.Multiply(grid, 1 / sum, grid);
        return Math.Log(sum);
    }
}
