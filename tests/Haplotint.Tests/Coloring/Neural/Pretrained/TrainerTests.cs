using System.Numerics;
using Haplotint.Coloring.Neural.Kernels;
using Haplotint.Coloring.Neural.Pretrained;
using Haplotint.Fragments;

namespace Haplotint.Tests.Coloring.Neural.Pretrained;

public class TrainerTests
{
    [Theory]
    [InlineData(2, 2, 1)]
    [InlineData(3, 4, 3)]
    [InlineData(9, 2, 2)]
    public void Gradients_match_finite_differences(int colors, int alleles, int rounds)
    {
        var rng = new Rng(4);
        var fragments = RandomFragments.Draw(1, 12, 8, colors, alleles: alleles, maxWeight: 3);
        var sample = new SimulatedSample(fragments, colors, [.. new int[12].Select(_ => rng.Next(colors))]);
        var (weights, perceptron) = (NetworkWeights.Random(rng), new Perceptron());
        var lesson = new Lesson(sample, perceptron, rounds, 1);
        double Loss()
        {
            perceptron.Load(weights);
            return lesson.Forward();
        }
        Loss();
        lesson.Backward(weights);

        FiniteDifferences.Check([weights.Table], Loss, probes: 200);
    }

    [Fact]
    public void Tallies_give_the_messages_and_the_cost_that_the_pairs_of_fragments_give()
    {
        const int Colors = 3, Count = 25;
        var set = RandomFragments.Draw(3, Count, 10, Colors, alleles: 3, maxWeight: 4);
        int[] colors = [.. Enumerable.Range(0, Count).Select(f => f % Colors)];
        var tallies = new SiteTallies(Colors, set.AlleleCount, 1);
        tallies.Reset(set.SiteCount);
        void Add(int f, int copies) => tallies.Add(
            set[f], copies, [.. Enumerable.Range(0, Colors).Select(c => new Vector<float>(c == colors[f] ? 1 : 0))]);
        for (int f = 0; f < Count; f++)
            Add(f, 1);
        Assert.Equal(RandomFragments.Recount(set, colors), tallies.Cost()[0]);

        for (int f = 0; f < Count; f++)
        {
            var messages = new ColorMessages[Colors];
            Add(f, -1);
            tallies.Gather(set[f], messages);
            Add(f, 1);
            for (int c = 0; c < Colors; c++)
            {
                Call[] others = [.. Enumerable.Range(0, Count).Where(g => g != f && colors[g] == c)
                    .SelectMany(g => set[g].ToArray())];
                double differing = set[f].ToArray().Sum(call => call.Weight
                    * others.Where(o => o.Site == call.Site && o.Allele != call.Allele).Sum(o => o.Weight)
                    / (others.Where(o => o.Site == call.Site).Sum(o => o.Weight) + 0.3));
                Assert.Equal(differing, messages[c].Differing[0], 1e-4);
            }
        }
    }

    [Fact]
    public void Weights_come_back_from_their_file_exactly()
    {
        var (weights, text) = (NetworkWeights.Random(new Rng(1)), new StringWriter());
        weights.Write(text, "a note");
        var read = NetworkWeights.Parse(text.ToString().Split('\n'), "w");
        Assert.Equal(weights.Table.Value.Floats.ToArray(), read.Table.Value.Floats.ToArray());
    }

    [Theory]
    [InlineData("", "w ends after 0 of 24 rows")]
    [InlineData("1 0 2", "w is not a weights file")]
    [InlineData("haplotint-weights 2", "another format version")]
    [InlineData("haplotint-weights 1\n1 2 3", "w, line 2: expected 13 numbers")]
    [InlineData("haplotint-weights 1\n\n1 2 3 4 5 6 7 8 9 10 11 12 NaN", "w, line 3: expected 13 numbers")]
    [InlineData("haplotint-weights 1\n1 2 3 4 5 6 7 8 9 10 11 12 1e30", "w, line 2: expected 13 numbers")]
    [InlineData("haplotint-weights 1\n1 2 3 4 5 6 7 8 9 10 11 12 13", "w ends after 1 of 24 rows")]
    public void A_broken_weights_file_is_refused(string text, string expected) => Assert.Contains(
        expected, Assert.Throws<HaplotintException>(() => NetworkWeights.Parse(text.Split('\n'), "w")).Message);
}
