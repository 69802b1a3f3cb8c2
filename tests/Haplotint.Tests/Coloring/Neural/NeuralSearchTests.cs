using Haplotint.Coloring;
using Haplotint.Coloring.Neural;
using Haplotint.Graph;
using static Haplotint.Tests.Coloring.Neural.ScalarKernels;

namespace Haplotint.Tests.Coloring.Neural;

public class NeuralSearchTests
{
    private static readonly NetworkOptions Brief = new() { Epochs = 30, Rounds = 3 };

    [Theory]
    [InlineData(2, 5, 1)]
    [InlineData(4, 32, 3)]
    [InlineData(11, 37, 2)]
    [InlineData(64, 8, 2)]
    [InlineData(3, 16, 10)]
    public void Gradients_match_finite_differences(int colors, int dimension, int rounds)
    {
        var rng = new Rng(5);
        var graph = new OverlapGraph(RandomEdges(14, 0.2, rng), RandomEdges(14, 0.1, rng));
        var options = new NetworkOptions { Dimension = dimension, Rounds = rounds, Lambda = 0.5 };
        var network = new MessageNetwork(graph, colors, options, rng);
        network.DrawStates(rng);
        network.Forward();
        network.Backward();

        FiniteDifferences.Check(network.Parameters, () =>
        {
            network.Forward();
            return network.Loss();
        });
    }

    [Fact]
    public void A_planted_coloring_is_found_beside_lone_vertices_and_without_consistent_edges()
    {
        var rng = new Rng(7);
        (int, int)[] edges = [.. from v in Enumerable.Range(0, 45)
                                 from u in Enumerable.Range(0, v)
                                 where u % 3 != v % 3 && rng.NextDouble() < 0.5
                                 select (u, v)];
        var graph = new OverlapGraph(new Adjacency(50, edges), new Adjacency(50, []));

        int[] coloring = NeuralSearch.Run(graph, 3, new NetworkOptions(), 1, RunContext.Serial);

        Assert.All(edges, edge => Assert.NotEqual(coloring[edge.Item1], coloring[edge.Item2]));
    }

    [Fact]
    public void Without_conflict_edges_all_vertices_share_a_color()
    {
        var graph = new OverlapGraph(new Adjacency(3, []), new Adjacency(3, [(0, 1)]));
        Assert.Equal([0, 0, 0], NeuralSearch.Run(graph, 4, Brief, 1, RunContext.Serial));
    }

    [Fact]
    public void The_epoch_with_the_fewest_violations_is_kept_whether_or_not_it_is_observed()
    {
        var graph = Uncolorable(30);
        var seen = new List<(int Violated, int[] Coloring)>();

        int[] kept = NeuralSearch.Run(graph, 2, Brief, 1, RunContext.Serial,
            (_, _, violated, coloring, _) => seen.Add((violated, coloring.ToArray())));

        Assert.Equal(Brief.Epochs, seen.Count);
        Assert.All(seen, epoch => Assert.Equal(2 * epoch.Violated, Alike(graph.Conflicts, epoch.Coloring)));
        Assert.Equal(seen.MinBy(epoch => (epoch.Violated, -Alike(graph.Consistent, epoch.Coloring))).Coloring, kept);
        Assert.Equal(kept, NeuralSearch.Run(graph, 2, Brief, 1, RunContext.Serial));

        static int Alike(Adjacency edges, int[] colors) =>
            Enumerable.Range(0, colors.Length).Sum(v => edges[v].ToArray().Count(u => colors[u] == colors[v]));
    }

    [Fact]
    public void Each_epoch_has_the_same_loss_on_one_thread_and_two()
    {
        List<double> Losses(int threads)
        {
            var losses = new List<double>();
            NeuralSearch.Run(Uncolorable(30), 2, Brief with { Epochs = 21 }, 1, new RunContext { Threads = threads },
                (_, loss, _, _, _) => losses.Add(loss()));
            return losses;
        }

        Assert.Equal(21, Losses(1).Distinct().Count());
        Assert.Equal(Losses(1), Losses(2));
    }

    [Fact]
    public void A_tiny_block_that_cannot_be_colored_stops_early()
    {
        var triangle = new OverlapGraph(new Adjacency(3, [(0, 1), (1, 2), (0, 2)]), new Adjacency(3, []));
        int epochs = 0;

        int[] coloring = NeuralSearch.Run(triangle, 2, new(), 1, RunContext.Serial, (_, _, _, _, _) => epochs++);

        Assert.Equal(2, coloring.Distinct().Count());
        Assert.InRange(epochs, 1, 100);
    }

    [Fact]
    public void An_epoch_allocates_nothing()
    {
        var allocated = new long[Brief.Epochs];
        NeuralSearch.Run(Uncolorable(30), 2, Brief, 1, RunContext.Serial,
            (epoch, _, _, _, _) => allocated[epoch] = GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(allocated[2], allocated[^1]);
    }

    [Fact]
    public void A_network_past_the_memory_limit_is_refused()
    {
        var options = new NetworkOptions { Dimension = 512, Rounds = 1000 };
        var error = Assert.Throws<HaplotintException>(
            () => NeuralSearch.Run(Uncolorable(300), 2, options, 1, RunContext.Serial));
        Assert.Contains("--dim", error.Message);
    }

    private static OverlapGraph Uncolorable(int vertices) =>
        new(RandomEdges(vertices, 0.4, new Rng(1)), RandomEdges(vertices, 0.1, new Rng(2)));
}
