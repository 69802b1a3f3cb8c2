namespace Haplotint.Evaluation;

/// <summary>What the cheapest path says of one site.</summary>
/// <param name="Switches">Exchanges of two haplotypes just before the site.</param>
/// <param name="Wrong">Whether an allele is wrong there.</param>
internal readonly record struct SiteVerdict(int Switches, bool Wrong);

/// <summary>A path through haplotype orders: the order that holds from a site on, and the path before it.</summary>
internal sealed class OrderPath(HaplotypeOrder order, int firstSite, OrderPath? before)
{
    /// <summary>
    /// An exchange costs as much as this many wrong alleles, so that a lone flipped site is no switch.
    /// </summary>
    public const int SwitchCost = 3;

    /// <summary>Up to here every order is tried. Ploidy 8 has 40,320 orders, and 12 has 479 million.</summary>
    public const int HighestExactPloidy = 8;

    /// <summary>Above this, trying every order is slow enough to look for a flawless path first.</summary>
    private const int HighestQuickPloidy = 5;

    public HaplotypeOrder Order => order;

    private int FirstSite => firstSite;

    private OrderPath? Before => before;

    /// <summary>Matches a phase set to its truth by the cheapest path, where a wrong allele costs 1.</summary>
    public static SiteVerdict[] Judge(SitePair[] sites, CancellationToken cancellation)
    {
        int ploidy = sites[0].Truth.Length;
        if (ploidy > HighestQuickPloidy)
        {
            var verdicts = LikelyOrders.CheapestPath(sites, cancellation).Verdicts(sites);
            if (ploidy > HighestExactPloidy || verdicts.All(verdict => verdict == default))
                return verdicts;
        }
        return AllOrders.Of(ploidy).CheapestPath(sites, cancellation).Verdicts(sites);
    }

    /// <summary>The order at each site.</summary>
    public HaplotypeOrder[] Orders(int sites)
    {
        var orders = new HaplotypeOrder[sites];
        for (var path = this; path is not null; sites = path.FirstSite, path = path.Before)
            orders.AsSpan(path.FirstSite..sites).Fill(path.Order);
        return orders;
    }

    public SiteVerdict[] Verdicts(SitePair[] sites)
    {
        var orders = Orders(sites.Length);
        return [.. sites.Select((site, i) => new SiteVerdict(
            orders[Math.Max(0, i - 1)].ExchangesTo(orders[i], site.Truth.Length), site.WrongAlleles(orders[i]) > 0))];
    }
}
