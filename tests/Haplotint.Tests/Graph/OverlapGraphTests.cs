using Haplotint.Formats;
using Haplotint.Fragments;
using Haplotint.Graph;

namespace Haplotint.Tests;

public class OverlapGraphTests
{
    [Fact]
    public void The_sweep_finds_the_edges_that_comparing_all_pairs_finds()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var set = RandomFragments.Draw(seed, 80, 20 + 9 * seed, 3, length: 90, alleles: 2 + seed % 15);
            int p = 1 + seed % 5, q = 1 + seed % 3;
            var (conflicts, consistent) = (new List<(int, int)>(), new List<(int, int)>());
            for (int a = 0; a < set.Count; a++)
            {
                for (int b = 0; b < set.Count; b++)
                {
                    var same = set[a].ToArray().Join(set[b].ToArray(), x => x.Site, y => y.Site, (x, y) => x == y)
                        .ToList();
                    if (same.Count(agrees => !agrees) >= q)
                        conflicts.Add((a, b));
                    else if (a != b && same.Count >= p && same.All(agrees => agrees))
                        consistent.Add((a, b));
                }
            }

            var rule = EdgeRule.For(new OverlapSweep(set), p, q);
            var graph = OverlapGraph.Build(set, rule);
            var counts = EdgeCounts.Of(
                new OverlapSweep(set), rule, [.. Enumerable.Range(0, set.Count).Select(f => f % 2)], RunContext.Serial);

            Assert.Equal(conflicts, Edges(graph.Conflicts));
            Assert.Equal(consistent, Edges(graph.Consistent));
            Assert.Equal(
                new EdgeCounts(
                    consistent.Count / 2, conflicts.Count / 2, consistent.Count(e => (e.Item1 + e.Item2) % 2 == 1) / 2,
                    conflicts.Count(e => (e.Item1 + e.Item2) % 2 == 0) / 2, false),
                counts);
        }
    }

    [SharedFact]
    public void The_papers_first_sample_has_the_papers_edges()
    {
        string path = Shared.Data("sim-potato-5x/K4_Cov5_Sample1_SNV_matrix.txt");
        var set = FragmentInput.Read(path, RunContext.Serial).Fragments;

        var graph = OverlapGraph.Build(set, EdgeRule.For(new OverlapSweep(set), 6, 2));

        Assert.Equal((719, 2896), (graph.Consistent.EdgeCount, graph.Conflicts.EdgeCount));
    }

    [Fact]
    public void A_deep_amplicon_gives_a_graph_that_grows_with_its_reads_not_their_pairs()
    {
        var builder = new FragmentSet.Builder();
        for (int f = 0; f < 50_000; f++)
            builder.Add([new Call(0, (byte)(f % 2)), new Call(1, (byte)(f % 2))]);
        var set = builder.Build();

        var graph = OverlapGraph.Build(set, EdgeRule.For(new OverlapSweep(set), 2, 2));

        Assert.InRange(graph.Conflicts.EdgeCount + graph.Consistent.EdgeCount, 10 * set.Count, 64 * set.Count);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.16)]
    public void The_error_rate_is_learnt_from_the_pairs(double redrawn)
    {
        var set = RandomFragments.Draw(1, 1500, 300, 3, length: 200, error: redrawn);

        var rates = DifferenceRates.Estimate(new OverlapSweep(set));

        double error = redrawn / 2, expected = 2 * error * (1 - error);
        Assert.InRange(rates.Within, 0.8 * expected, 1.3 * expected);
        Assert.InRange(rates.Across, 0.42, 0.58);
    }

    private static IEnumerable<(int, int)> Edges(Adjacency edges) =>
        Enumerable.Range(0, edges.Starts.Length - 1).SelectMany(a => edges[a].ToArray().Order().Select(b => (a, b)));
}
