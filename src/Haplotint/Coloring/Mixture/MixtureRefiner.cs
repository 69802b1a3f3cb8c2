namespace Haplotint.Coloring.Mixture;

/// <summary>
/// Raises the mixture likelihood: rearranges single sites, and exchanges haplotypes over many at once.
/// </summary>
internal static class MixtureRefiner
{
    private const int MostRounds = 30;

    // An exchange must gain this much, Phred-scaled. Less is rounding.
    private const double RealGain = 0.1;

    /// <summary>Rearranges single sites while that helps.</summary>
    public static void Settle(MixtureFit fit, CancellationToken cancellation)
    {
        for (int round = 0; round < MostRounds && RearrangeSites(fit); round++)
            cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>
    /// Exchanges tails and groups while that helps, with sites settling between. Tells whether any did.
    /// </summary>
    public static bool Exchange(MixtureFit fit, List<Link> weakLinks, SiteGroups groups, CancellationToken cancellation)
    {
        int round = 0;
        for (; round < MostRounds && (ExchangeTails(fit, weakLinks) || ExchangeGroups(fit, groups)); round++)
        {
            cancellation.ThrowIfCancellationRequested();
            RearrangeSites(fit);
            (weakLinks, groups) = (Link.FindWeak(fit), new SiteGroups(fit));
        }
        return round > 0;
    }

    private static bool RearrangeSites(MixtureFit fit)
    {
        bool changed = false;
        for (int site = 0; site < fit.Priors.Length; site++)
        {
            fit.Weigh(site);
            var best = fit.Scorer.Climb(fit.Sources, fit.Priors[site], Arrangement.Of(fit.Haplotypes[site]))[0];
            changed |= fit.Arrange(site, best.Arrangement);
        }
        return changed;
    }

    /// <summary>Makes the best exchanges past a site that no fragment spans two of.</summary>
    private static bool ExchangeTails(MixtureFit fit, List<Link> weakLinks)
    {
        var wrong = weakLinks.FindAll(link => link.Odds < -RealGain);
        if (wrong.Count == 0)
            return false;

        // For each site, the last one that a fragment from before it reaches.
        var reach = new int[fit.Priors.Length + 1];
        for (int f = 0; f < fit.Fragments.Count; f++)
        {
            var calls = fit.Fragments[f];
            reach[calls[0].Site + 1] = Math.Max(reach[calls[0].Site + 1], calls[^1].Site);
        }
        for (int site = 1; site < reach.Length; site++)
            reach[site] = Math.Max(reach[site], reach[site - 1]);

        var chosen = new List<Link>();
        foreach (var link in wrong.OrderBy(link => link.Odds))
        {
            if (chosen.TrueForAll(other => Math.Max(link.Site, other.Site) > reach[Math.Min(link.Site, other.Site)]))
                chosen.Add(link);
        }
        fit.Haplotypes.ExchangeTails(chosen.Select(link => (link.Site, link.First, link.Second)).Order());
        fit.Recount();
        return true;
    }

    /// <summary>The counterpart of a Kempe chain: exchanges two haplotypes on a firmly linked group of sites.</summary>
    private static bool ExchangeGroups(MixtureFit fit, SiteGroups firm)
    {
        foreach (var level in firm.MinorGroups())
        {
            bool changed = false;
            foreach (int[] sites in level)
            {
                var weakest = Link.Around(fit, sites).DefaultIfEmpty().MinBy(link => link.Odds);
                if (weakest.Odds >= -RealGain)
                    continue;
                foreach (int site in sites)
                {
                    var exchanged = Arrangement.Of(fit.Haplotypes[site]).Exchange(weakest.First, weakest.Second);
                    changed |= fit.Arrange(site, exchanged);
                }
            }
            if (changed)
                return true;
        }
        return false;
    }
}
