namespace Haplotint.Evaluation;

/// <summary>
/// Finds a cheap path where there are too many orders to try. Each site proposes the orders that best fit the sites
/// ahead of it, and the cheapest few are carried along. The path is a real one, so its cost is never too low.
/// </summary>
internal static class LikelyOrders
{
    /// <summary>Orders carried from site to site. More take longer, and seldom find a cheaper path.</summary>
    private const int Carried = 32;

    /// <summary>
    /// How a site's weight falls per site of distance: a quick fall sees short stretches, a slow one long.
    /// </summary>
    private static readonly double[] Fades = [0.6, 0.9, 0.98, 0.999];

    public static OrderPath CheapestPath(SitePair[] sites, CancellationToken cancellation)
    {
        int ploidy = sites[0].Truth.Length;
        var proposals = Array.ConvertAll(Fades, fade => Propose(sites, fade, cancellation));
        List<(OrderPath Path, int Cost)> live = [];
        for (int site = 0; site < sites.Length; site++)
        {
            cancellation.ThrowIfCancellationRequested();
            live = [.. live.Select(entry => entry.Path.Order)
                .Union(proposals.Select(orders => orders[site]))
                .Select(order => Reach(order, site, live, ploidy))
                .Select(entry => entry with { Cost = entry.Cost + sites[site].WrongAlleles(entry.Path.Order) })
                .OrderBy(entry => entry.Cost)
                .Take(Carried)];
        }
        return live[0].Path;
    }

    private static (OrderPath Path, int Cost) Reach(
        HaplotypeOrder order, int site, List<(OrderPath Path, int Cost)> live, int ploidy)
    {
        if (site == 0)
            return (new OrderPath(order, 0, null), 0);
        var best = live.Find(entry => entry.Path.Order == order);
        foreach (var (path, cost) in live)
        {
            if (best.Path is not null && cost + OrderPath.SwitchCost >= best.Cost)
                break;
            int total = cost + OrderPath.SwitchCost * path.Order.ExchangesTo(order, ploidy);
            if (best.Path is null || total < best.Cost)
                best = (new OrderPath(order, site, path), total);
        }
        return best;
    }

    private static HaplotypeOrder[] Propose(SitePair[] sites, double fade, CancellationToken cancellation)
    {
        int ploidy = sites[0].Truth.Length;
        var orders = new HaplotypeOrder[sites.Length];
        var differences = new double[ploidy, ploidy];
        for (int site = sites.Length - 1; site >= 0; site--)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int truth = 0; truth < ploidy; truth++)
            {
                for (int called = 0; called < ploidy; called++)
                {
                    differences[truth, called] = fade * differences[truth, called]
                        + (sites[site].Truth[truth] == sites[site].Called[called] ? 0 : 1);
                }
            }
            orders[site] = HaplotypeOrder.Of(Matching.Cheapest(ploidy, ploidy, (t, c) => differences[t, c]));
        }
        return orders;
    }
}
