using System.Collections.Concurrent;

namespace Haplotint.Evaluation;

/// <summary>
/// Finds the cheapest path by trying every order at every site. Orders and exchanges stand in lexical order, and
/// the first of equals wins, so that equally cheap paths always give the same figures.
/// </summary>
internal sealed class AllOrders
{
    private static readonly ConcurrentDictionary<int, Lazy<AllOrders>> ByPloidy = new();

    private readonly HaplotypeOrder[] orders;

    /// <summary>For each order, those that one exchange makes of it.</summary>
    private readonly ushort[][] neighbors;

    private AllOrders(int ploidy)
    {
        int[][] all = [.. Permutations([.. Enumerable.Range(0, ploidy)])];
        orders = [.. all.Select(order => HaplotypeOrder.Of(order))];
        var indexOf = orders.Index().ToDictionary(entry => entry.Item.Bits, entry => (ushort)entry.Index);
        neighbors = [.. all.Select(order => Exchanged(order).Select(other => indexOf[other.Bits]).ToArray())];
    }

    public static AllOrders Of(int ploidy) =>
        ByPloidy.GetOrAdd(ploidy, key => new Lazy<AllOrders>(() => new AllOrders(key))).Value;

    public OrderPath CheapestPath(SitePair[] sites, CancellationToken cancellation)
    {
        var costs = new int[orders.Length];
        var origins = new int[orders.Length];
        var moves = new List<(int Order, int Cost, int Origin)>();
        OrderPath[] paths = [.. orders.Select(order => new OrderPath(order, 0, null))];
        var earlier = new OrderPath[paths.Length];
        for (int site = 0; site < sites.Length; site++)
        {
            cancellation.ThrowIfCancellationRequested();
            Relax(costs, origins, moves);
            (earlier, paths) = (paths, earlier);
            for (int o = 0; o < orders.Length; o++)
            {
                paths[o] = origins[o] == o ? earlier[o] : new OrderPath(orders[o], site, earlier[origins[o]]);
                costs[o] += sites[site].WrongAlleles(orders[o]);
            }
        }
        return paths[Array.IndexOf(costs, costs.Min())];
    }

    /// <summary>Lowers each order's cost to that of reaching it by exchanges, and notes from where.</summary>
    private void Relax(int[] costs, int[] origins, List<(int Order, int Cost, int Origin)> moves)
    {
        for (int o = 0; o < origins.Length; o++)
            origins[o] = o;
        // Whatever is still to fall is one exchange from an order that fell in the round before.
        for (int lowest = costs.Min(); ; lowest = moves.Min(move => move.Cost))
        {
            moves.Clear();
            for (int o = 0; o < costs.Length; o++)
            {
                if (costs[o] <= lowest + OrderPath.SwitchCost)
                    continue;
                int best = Cheapest(neighbors[o], costs);
                if (costs[best] + OrderPath.SwitchCost < costs[o])
                    moves.Add((o, costs[best] + OrderPath.SwitchCost, origins[best]));
            }
            if (moves.Count == 0)
                return;
            foreach (var (order, cost, origin) in moves)
                (costs[order], origins[order]) = (cost, origin);
        }
    }

    private static int Cheapest(ushort[] orders, int[] costs)
    {
        int best = orders[0], least = costs[best];
        foreach (int order in orders)
        {
            if (costs[order] < least)
                (best, least) = (order, costs[order]);
        }
        return best;
    }

    private static IEnumerable<int[]> Permutations(int[] items) => items.Length == 1
        ? [items]
        : items.SelectMany(first =>
            Permutations(Array.FindAll(items, item => item != first)).Select(rest => (int[])[first, .. rest]));

    private static IEnumerable<HaplotypeOrder> Exchanged(int[] order)
    {
        for (int a = 0; a < order.Length; a++)
        {
            for (int b = a + 1; b < order.Length; b++)
                yield return HaplotypeOrder.Of(Array.ConvertAll(order, h => h == a ? b : h == b ? a : h));
        }
    }
}
