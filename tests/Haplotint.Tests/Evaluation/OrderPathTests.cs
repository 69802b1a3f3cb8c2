using Haplotint.Evaluation;

namespace Haplotint.Tests.Evaluation;

public class OrderPathTests
{
    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void Likely_orders_find_a_path_as_cheap_as_all_orders_do(int ploidy)
    {
        for (ulong seed = 0; seed < 10; seed++)
        {
            var (sites, _, _) = Planted(ploidy, seed);

            Assert.Equal(
                Cost(AllOrders.Of(ploidy).CheapestPath(sites, default), sites),
                Cost(LikelyOrders.CheapestPath(sites, default), sites));
        }
    }

    [Theory]
    [InlineData(9)]
    [InlineData(12)]
    public void Planted_errors_are_counted_where_there_are_too_many_orders_to_try(int ploidy)
    {
        for (ulong seed = 0; seed < 5; seed++)
        {
            var (sites, switches, wrong) = Planted(ploidy, seed);

            var verdicts = OrderPath.Judge(sites, default);

            Assert.Equal((switches, wrong), (verdicts.Sum(site => site.Switches), verdicts.Count(site => site.Wrong)));
        }
    }

    private static int Cost(OrderPath path, SitePair[] sites) =>
        sites.Zip(path.Orders(sites.Length), (site, order) => site.WrongAlleles(order)).Sum()
        + OrderPath.SwitchCost * path.Verdicts(sites).Sum(site => site.Switches);

    /// <summary>Errors far enough apart to have one explanation. Two haplotypes are the same at first.</summary>
    private static (SitePair[] Sites, int Switches, int Wrong) Planted(int ploidy, ulong seed)
    {
        var rng = new Rng(seed);
        int[] order = [.. Enumerable.Range(0, ploidy).OrderBy(_ => rng.NextBits())];
        var sites = new SitePair[300];
        for (int site = 0; site < sites.Length; site++)
        {
            int a = rng.Next(ploidy), b = (a + 1 + rng.Next(ploidy - 1)) % ploidy;
            if (site is 150 or 200 or 250)
                (order[a], order[b]) = (order[b], order[a]);
            byte[] truth = [.. order.Select(_ => (byte)rng.Next(2))];
            truth[1] = site < 100 ? truth[0] : truth[1];
            byte[] called = [.. order.Select(h => truth[h])];
            called[a] ^= (byte)(site % 50 == 25 ? 1 : 0);
            sites[site] = new SitePair(called, truth);
        }
        return (sites, 3, 6);
    }
}
