using Haplotint.Coloring;
using Haplotint.Formats;
using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Tests;

public class ColoringEngineTests
{
    [Fact]
    public void The_default_search_finds_the_lowest_MEC_that_trying_all_haplotypes_finds()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            int k = 2 + seed % 2, sites = 12 / k;
            var set = RandomFragments.Draw(seed, 6 + seed % 20, sites, k, error: 0.5);
            var calls = Enumerable.Range(0, set.Count).Select(f => set[f].ToArray()).ToArray();
            int lowest = Enumerable.Range(0, 1 << 12).Min(bits => calls.Sum(fragment =>
            {
                int fewest = int.MaxValue;
                for (int h = 0; h < k; h++)
                {
                    int mismatches = 0;
                    foreach (var call in fragment)
                        mismatches += (bits >> (h * sites + call.Site) & 1) ^ call.Allele;
                    fewest = Math.Min(fewest, mismatches);
                }
                return fewest;
            }));

            Assert.Equal((seed, lowest), (seed, Solution.Find(set, k, new EngineOptions(), RunContext.Serial).Mec));
        }
    }

    [SharedTheory]
    [InlineData(1)]
    [InlineData(2024)]
    public void The_default_search_reaches_the_lowest_MEC_known_on_the_papers_samples(ulong seed)
    {
        var found = Enumerable.Range(1, 10).Select(sample =>
        {
            string path = Shared.Data($"sim-potato-5x/K4_Cov5_Sample{sample}_SNV_matrix.txt");
            var set = FragmentInput.Read(path, RunContext.Serial).Fragments;
            return Solution.Find(set, 4, new EngineOptions { Seed = seed }, RunContext.Serial).Mec;
        });

        Assert.Equal([27, 19, 19, 25, 29, 30, 27, 29, 28, 34], found);
    }

    [Fact]
    public void Every_search_colors_alike_on_one_thread_and_two()
    {
        var set = RandomFragments.Draw(3, 120, 400, 3, length: 5, error: 0.2);
        foreach (var search in Enum.GetValues<SearchKind>())
        {
            var options = new EngineOptions { Search = search, Runs = 2, Network = new NetworkOptions { Epochs = 10 } };

            Assert.Equal(
                new ColoringEngine(options, RunContext.Serial).Color(set, 3),
                new ColoringEngine(options, new RunContext { Threads = 2 }).Color(set, 3));
        }
    }

    [Fact]
    public void Auto_turns_to_the_network_where_the_sweep_goes_astray_and_the_refine_has_little_time()
    {
        // Six haplotypes, read in pairs of two sites each.
        var random = new Random(1);
        byte[][] haplotypes = [.. Enumerable.Range(0, 6).Select(_ => random.GetItems<byte>([0, 0, 1], 1210))];
        var builder = new FragmentSet.Builder();
        for (int f = 0; f < 18_000; f++)
        {
            var (own, start, gap) = (haplotypes[random.Next(6)], f / 15, 2 + random.Next(5));
            builder.Add([.. new[] { 0, 1, gap, gap + 1 }.Select(at => new Call(start + at, own[start + at]))]);
        }

        var set = builder.Build();
        var rule = EdgeRule.For(new OverlapSweep(set));
        long Mec(SearchKind search) => RandomFragments.Recount(set,
            new BlockColorer(new() { Search = search }, 6, rule, passes: 8, null).Color(set, 1, new()).Colors);

        // The reads have no errors, so the truth's MEC is 0.
        Assert.InRange(Mec(SearchKind.Auto), 0, 0.8 * Mec(SearchKind.Sweep) - 1);
    }

    [Fact]
    public void A_switch_that_no_single_move_mends_is_mended_by_exchanging_tails()
    {
        string[] rows =
            ["000---", "000---", "111---", "111---", "--00--", "--11--", "---000", "---000", "---111", "---111"];
        var set = RandomFragments.Parse(rows);
        var coloring = new ColorCounts(set, 2, [0, 0, 1, 1, 0, 1, 1, 1, 0, 0]);

        SingleRefiner.Improve(coloring, OverlapGraph.Build(set, EdgeRule.For(new OverlapSweep(set), 2, 2)), default);
        Assert.Equal(2, coloring.Cost);
        TailExchange.Improve(coloring, new SiteColumns(set));

        Assert.Equal([0, 0, 1, 1, 0, 1, 0, 0, 1, 1], coloring.Colors);
    }

    [Fact]
    public void Greedy_coloring_leaves_no_conflict_in_a_graph_that_two_colors_can_color()
    {
        var set = RandomFragments.Draw(5, 200, 60, 2, error: 0);
        var graph = OverlapGraph.Build(set, EdgeRule.For(new OverlapSweep(set), 2, 1));

        int[] colors = GreedySearch.Run(graph, 2);

        Assert.NotEqual(0, graph.Conflicts.EdgeCount);
        Assert.All(Enumerable.Range(0, set.Count),
            v => Assert.DoesNotContain(colors[v], graph.Conflicts[v].ToArray().Select(n => colors[n])));
    }

    [Fact]
    public void The_sweep_alone_explains_error_free_fragments_without_a_mismatch()
    {
        var block = Block.Split(RandomFragments.Draw(7, 900, 150, 4, length: 30, alleles: 4, error: 0))[0].Fragments;

        Assert.Equal(0, RandomFragments.Recount(block, FragmentSweep.Run(block, 4, 300, default)));
    }
}
