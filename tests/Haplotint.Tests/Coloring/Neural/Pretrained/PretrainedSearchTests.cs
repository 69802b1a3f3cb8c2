using Haplotint.Coloring;
using Haplotint.Coloring.Neural.Pretrained;
using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Tests.Coloring.Neural.Pretrained;

public class PretrainedSearchTests
{
    private static readonly EngineOptions Alone = new() { Search = SearchKind.Pretrained, Refine = RefineKind.None };

    [Theory]
    [InlineData(2, 300, 1)]
    [InlineData(3, 300, 40)]
    [InlineData(7, 120, 1)]
    [InlineData(64, 45, 1)]
    public void Clean_reads_over_many_windows_get_their_true_haplotypes(int k, int sites, byte weight)
    {
        const int Length = 30, Stride = 5;
        var rng = new Rng(1);
        byte[][] haplotypes =
            [.. Enumerable.Range(0, k).Select(_ => new byte[sites].Select(_ => (byte)rng.Next(4)).ToArray())];
        var (builder, truth) = (new FragmentSet.Builder(), new List<int>());
        for (int start = 0; start + Length <= sites; start += Stride)
        {
            foreach (int h in Enumerable.Range(0, k).OrderBy(_ => rng.NextBits()))
            {
                builder.Add([.. Enumerable.Range(start, Length).Select(s => new Call(s, haplotypes[h][s], weight))]);
                truth.Add(h);
            }
        }

        int[] colors = new ColoringEngine(Alone, RunContext.Serial).Color(builder.Build(), k);

        Assert.Equal(k, colors.Distinct().Count());
        Assert.Equal(k, colors.Zip(truth).Distinct().Count());
    }

    [Theory]
    [InlineData("0")]
    [InlineData("0", "1")]
    [InlineData("01", "01", "01")]
    [InlineData("01--", "10--", "--11", "---0")]
    public void Tiny_blocks_with_colors_to_spare_cost_nothing(params string[] rows)
    {
        var set = RandomFragments.Parse(rows);
        Assert.Equal(0, RandomFragments.Recount(set, new ColoringEngine(Alone, RunContext.Serial).Color(set, 3)));
    }

    [Fact]
    public void Weights_of_zero_still_give_every_fragment_a_color()
    {
        var set = RandomFragments.Draw(1, 60, 30, 3);
        var options = Alone with { Network = new() { Weights = new NetworkWeights() } };
        Assert.Equal(new int[60], new ColoringEngine(options, RunContext.Serial).Color(set, 3));
    }

    [Fact]
    public void Colors_are_the_same_on_one_thread_and_two()
    {
        var set = RandomFragments.Draw(2, 150, 80, 4);
        int[] On(int threads) => new ColoringEngine(Alone with { Runs = 3 }, new() { Threads = threads }).Color(set, 4);
        Assert.Equal(On(1), On(2));
    }

    [Fact]
    public void With_many_colors_and_deep_coverage_auto_keeps_the_cheaper_of_sweep_and_network()
    {
        var set = RandomFragments.Draw(1, 500, 50, 12, length: 14, error: 0.01).MergeIdentical(out _);
        long Cost(SearchKind search) => RandomFragments.Recount(
            set, new ColoringEngine(Alone with { Search = search }, RunContext.Serial).Color(set, 12));

        Assert.True(Cost(SearchKind.Pretrained) < Cost(SearchKind.Sweep));
        Assert.Equal(Cost(SearchKind.Pretrained), Cost(SearchKind.Auto));
    }

    [Fact]
    public void Progress_rises_within_a_block_and_ends_at_one()
    {
        var heard = new Listener();
        new ColoringEngine(Alone with { Runs = 2 }, new() { Threads = 2, Progress = heard })
            .Color(RandomFragments.Draw(2, 150, 80, 2), 2);

        Assert.True(heard.Distinct().Count() > 6);
        Assert.Equal(heard.Order(), heard);
        Assert.Equal(1, heard[^1], 1e-9);
    }

    [SharedFact]
    public void With_the_papers_refine_it_beats_the_papers_best_of_ten_on_sim_potato()
    {
        double mean = Enumerable.Range(1, 10).Average(sample =>
        {
            string path = Shared.Data($"sim-potato-5x/K4_Cov5_Sample{sample}_SNV_matrix.txt");
            var fragments = FragmentInput.Read(path, RunContext.Serial).Fragments;
            return Solution.Find(fragments, 4, Alone with { Refine = RefineKind.Single }, RunContext.Serial).Mec;
        });
        Assert.InRange(mean, 0, 29.8);
    }

    private sealed class Listener : List<double>, IProgress<RunProgress>
    {
        public void Report(RunProgress value) => Add(value.Fraction);
    }
}
