using System.Numerics;
using Haplotint.Coloring.Mixture;
using Haplotint.Fragments;

namespace Haplotint.Tests;

public class MixtureTests
{
    [Fact]
    public void The_odds_of_each_link_are_the_likelihood_ratio_of_exchanging_the_tails()
    {
        int compared = 0;
        for (int seed = 0; seed < 20; seed++)
        {
            var fit = RandomFit(seed);
            foreach (var (site, a, b, odds) in Link.FindWeak(fit))
            {
                double before = LogLikelihood(fit);
                fit.Haplotypes.ExchangeTails([(site, a, b)]);
                Assert.Equal((before - LogLikelihood(fit)) * Phred.PerNat, odds, 0.1);
                fit.Haplotypes.ExchangeTails([(site, a, b)]);
                compared++;
            }
        }
        Assert.InRange(compared, 200, int.MaxValue);
    }

    [Fact]
    public void Rivals_at_a_site_differ_in_score_by_their_likelihood_and_prior()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var fit = RandomFit(seed);
            for (int site = 0; site < fit.Priors.Length; site++)
            {
                fit.Weigh(site);
                var rivals = fit.Scorer.Survey(fit.Sources, fit.Priors[site], Arrangement.Of(fit.Haplotypes[site]))
                    .ToList();
                double[] offsets = [.. rivals.Select(rival =>
                {
                    fit.Arrange(site, rival.Arrangement);
                    return rival.Score - LogLikelihood(fit)
                        - fit.Priors[site].LogOf(rival.Arrangement.Dosage(fit.Ploidy), fit.Ploidy);
                })];

                Assert.All(offsets, offset => Assert.Equal(offsets[0], offset, 0.03));
            }
        }
    }

    [Fact]
    public void Tempering_a_site_lowers_its_weights_alike_by_fragment_by_column_and_in_the_mismatches()
    {
        var fit = RandomFit(19);
        var before = fit.Columns[3].ToArray();

        fit.Temper(3, new SiteNoise(0.4, 0.4));

        Assert.Equal(before, fit.Untempered(3));
        Assert.InRange(fit.Columns[3].ToArray().Sum(call => call.Weight), 1, before.Sum(call => call.Weight) - 1);
        Assert.Equal(new SiteColumns(fit.Fragments)[3].ToArray(), fit.Columns[3].ToArray());
        Assert.All(before, call => Assert.Equal(
            Enumerable.Range(0, fit.Ploidy).Select(h => fit.Fragments[call.Fragment].ToArray()
                .Sum(own => fit.Haplotypes[own.Site][h] == own.Allele ? 0 : own.Weight)),
            fit.Mismatches(call.Fragment).ToArray()));
    }

    [Fact]
    public void A_product_far_below_the_range_of_a_float_has_the_right_logarithm()
    {
        var product = new LogProduct();
        for (int i = 0; i < 100; i++)
            product.Multiply(new Vector<float>(0.003f));

        Assert.Equal(100 * Vector<float>.Count * Math.Log(0.003), product.Log(), 0.001);
    }

    /// <summary>Weights are low enough that no fragment reaches the cap on its certainty.</summary>
    private static MixtureFit RandomFit(int seed)
    {
        var (random, ploidy) = (new Random(seed), 2 + seed % 4);
        var set = Block.Split(
            RandomFragments.Draw(seed, 5 + 3 * seed, 12, ploidy, length: 6, alleles: 3, maxWeight: 8))[0].Fragments;
        var haplotypes = new Haplotypes(ploidy, set.SiteCount);
        for (int site = 0; site < set.SiteCount; site++)
            random.GetItems<byte>([0, 1, 2], haplotypes[site]);
        SitePrior[] priors =
            [.. Enumerable.Repeat(new SitePrior(3, DosageKnowledge.Unknown, default, 0.02), set.SiteCount)];
        return new MixtureFit(set, new SiteColumns(set), priors, haplotypes);
    }

    private static double LogLikelihood(MixtureFit fit) => Enumerable.Range(0, fit.Fragments.Count).Sum(f => Math.Log(
        Enumerable.Range(0, fit.Ploidy).Average(h => Math.Pow(
            10, -0.1 * fit.Fragments[f].ToArray()
                .Sum(call => fit.Haplotypes[call.Site][h] == call.Allele ? 0 : call.Weight)))));
}
