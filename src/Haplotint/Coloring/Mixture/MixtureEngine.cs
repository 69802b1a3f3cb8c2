using System.Runtime.InteropServices;
using Haplotint.Fragments;

namespace Haplotint.Coloring.Mixture;

/// <summary>Sites that were solved together, with what is in doubt about them.</summary>
/// <param name="Sites">Their indices in the whole set; rising.</param>
/// <param name="Assessments">Each one's arrangement, and how sure it is.</param>
/// <param name="WeakLinks">Where two haplotypes might be exchanged. Sites count within this group.</param>
internal sealed record LinkedSites(int[] Sites, SiteAssessment[] Assessments, List<Link> WeakLinks);

/// <summary>
/// The engine with the cost for known ploidy: weighted calls, genotypes as priors, and even coverage.
/// </summary>
internal sealed class MixtureEngine(int ploidy, EngineOptions options, RunContext context)
{
    // Below this share of extra errors, tempering is not worth its time.
    private const double NegligibleNoise = 2e-3;

    private const float WrongColor = 1e-3f;

    /// <summary>Solves all called sites. Groups with a link below <paramref name="minLink"/> come apart.</summary>
    public List<LinkedSites> Solve(FragmentSet fragments, SitePrior[] priors, double minLink)
    {
        using var loans = new Loans();
        var solved = new List<LinkedSites>();
        var blocks = Block.Split(fragments, loans);
        var fits = blocks.ConvertAll(block =>
        {
            var columns = new SiteColumns(block.Fragments, loans);
            SitePrior[] own = [.. block.SiteIds.Select(site => priors[site])];
            return new MixtureFit(block.Fragments, columns, own, Search(block.Fragments, columns, own));
        });
        LearnTrustInGenotypes(fits);
        foreach (var (block, fit) in blocks.Zip(fits))
        {
            // A sweep's sites are settled already, and assessing them moves the few that are not.
            if (!Sweeps && options.Refine != RefineKind.None)
            {
                MixtureRefiner.Settle(fit, context.Cancellation);
                Exchange(fit, Link.FindWeak(fit), new SiteGroups(fit));
            }
            Temper(fit, Assess(fit, noiseOnly: true));

            var (assessments, weakLinks, groups) = Examine(fit);
            if (Exchange(fit, weakLinks, groups))
                (assessments, weakLinks, groups) = Examine(fit);
            DoubtSmallGroups(fit, groups, assessments);
            foreach (var (sites, links) in Parts(fit, weakLinks, groups, minLink))
            {
                int[] ids = [.. sites.Select(site => block.SiteIds[site])];
                solved.Add(new LinkedSites(ids, [.. sites.Select(site => assessments[site])], links));
            }
        }
        return solved;
    }

    private bool Sweeps => options.Search is SearchKind.Auto or SearchKind.Sweep;

    /// <summary>The more genotypes the search has overruled, the less the others are to be trusted.</summary>
    private void LearnTrustInGenotypes(List<MixtureFit> fits)
    {
        const double PriorSites = 200, MostWrong = 0.4;
        double sites = PriorSites, overruled = PriorSites * SitePrior.UsualWrongDosage;
        foreach (var fit in fits)
        {
            foreach (var (site, prior) in fit.Priors.Index())
            {
                if (prior.Knowledge != DosageKnowledge.Likely)
                    continue;
                sites++;
                ulong found = Arrangement.Of(fit.Haplotypes[site]).Dosage(ploidy);
                overruled += found == prior.Genotype.Dosage(ploidy) ? 0 : 1;
            }
        }
        double odds = SitePrior.OddsAgainst(Math.Min(overruled / sites, MostWrong));
        foreach (var fit in fits)
        {
            foreach (ref var prior in fit.Priors.AsSpan())
                prior = prior with { WrongCopy = odds };
        }
    }

    private bool Exchange(MixtureFit fit, List<Link> weakLinks, SiteGroups groups) =>
        options.Refine == RefineKind.Full && MixtureRefiner.Exchange(fit, weakLinks, groups, context.Cancellation);

    private (SiteAssessment[], List<Link>, SiteGroups) Examine(MixtureFit fit) =>
        (Assess(fit, noiseOnly: false), Link.FindWeak(fit), new SiteGroups(fit));

    private Haplotypes Search(FragmentSet fragments, SiteColumns columns, SitePrior[] priors)
    {
        if (Sweeps || priors.Length == 1)
            return SiteSweep.Run(fragments, columns, priors, ploidy, context.Cancellation);

        // The other searches give each fragment one color. Each site then takes the arrangement that suits those.
        int[] colors = new ColoringEngine(options, context).Color(fragments, ploidy);
        var haplotypes = new Haplotypes(ploidy, priors.Length);
        var calls = new LaneCalls(fragments);
        var (scorer, sources) = (new ArrangementScorer(ploidy, calls), new Lanes(ploidy, calls.Count, 1));
        for (int site = 0; site < priors.Length; site++)
        {
            calls.Load(site, columns[site]);
            foreach (int fragment in calls.Starting)
            {
                for (int h = 0; h < ploidy; h++)
                    sources[h, calls.LaneOf(fragment)] = h == colors[fragment] ? 1 : WrongColor;
            }
            scorer.Prepare(priors[site]);
            var guess = scorer.Guess(sources, priors[site]);
            scorer.Climb(sources, priors[site], guess)[0].Arrangement.CopyTo(haplotypes[site]);
        }
        return haplotypes;
    }

    private SiteAssessment[] Assess(MixtureFit fit, bool noiseOnly)
    {
        var assessor = new SiteAssessor(fit, noiseOnly);
        var assessments = new SiteAssessment[fit.Priors.Length];
        for (int site = 0; site < assessments.Length; site++)
        {
            assessments[site] = assessor.Assess(site, mayMove: options.Refine != RefineKind.None);
            fit.Arrange(site, assessments[site].Arrangement);
        }
        return assessments;
    }

    /// <summary>
    /// A few sites close together vouch for each other, and can still be wrong as one against all the rest.
    /// </summary>
    private static void DoubtSmallGroups(MixtureFit fit, SiteGroups groups, SiteAssessment[] assessments)
    {
        // A larger group's error is a switch. Lower odds are those of a pair that is alike on one side, or of a cut.
        const int MostSites = 10;
        const double LeastOdds = 6;
        var small = groups.MinorGroups().SelectMany(level => level).Where(sites => sites.Length <= MostSites);
        foreach (int[] sites in small)
        {
            foreach (var link in Link.Around(fit, sites).Where(link => link.Odds >= LeastOdds))
            {
                double error = 1 / (1 + Math.Pow(10, link.Odds / 10));
                foreach (int site in sites)
                {
                    if (fit.Haplotypes[site][link.First] != fit.Haplotypes[site][link.Second])
                        assessments[site] = assessments[site] with { Error = Math.Max(assessments[site].Error, error) };
                }
            }
        }
    }

    /// <summary>Lowers the weights at unreliable sites, so that these do not sway their neighbors.</summary>
    private static void Temper(MixtureFit fit, SiteAssessment[] assessments)
    {
        for (int site = 0; site < assessments.Length; site++)
        {
            if (assessments[site].Noise is not { OnFirst: < NegligibleNoise, OnOthers: < NegligibleNoise })
                fit.Temper(site, assessments[site].Noise);
        }
    }

    /// <summary>The sites of each firmly linked group, and the weak links within it.</summary>
    private static List<(int[], List<Link>)> Parts(
        MixtureFit fit, List<Link> weakLinks, SiteGroups groups, double minLink)
    {
        if (minLink > 0)
        {
            groups.Merge(minLink);
            groups.AdoptLoneSites();
        }
        if (minLink == 0 || groups.AreOne)
            return [([.. Enumerable.Range(0, fit.Priors.Length)], weakLinks)];

        using var loans = new Loans();
        return Block.Split(Sever(fit.Fragments, groups, loans), loans).ConvertAll(part =>
        {
            if (part.SiteIds.Length == 1)
                return (part.SiteIds, []);
            var haplotypes = new Haplotypes(fit.Ploidy, part.SiteIds.Length);
            for (int site = 0; site < part.SiteIds.Length; site++)
                fit.Haplotypes[part.SiteIds[site]].CopyTo(haplotypes[site]);
            SitePrior[] priors = [.. part.SiteIds.Select(site => fit.Priors[site])];
            var columns = new SiteColumns(part.Fragments, loans);
            return (part.SiteIds, Link.FindWeak(new MixtureFit(part.Fragments, columns, priors, haplotypes)));
        });
    }

    /// <summary>Splits each fragment into one for every group that it touches.</summary>
    private static FragmentSet Sever(FragmentSet fragments, SiteGroups groups, Loans loans)
    {
        var builder = new FragmentSet.Builder(fragments.CallCount, loans);
        var (rest, piece) = (new List<Call>(), new List<Call>());
        for (int f = 0; f < fragments.Count; f++)
        {
            for (rest.AddRange(fragments[f]); rest.Count > 0; piece.Clear())
            {
                int group = groups.GroupOf(rest[0].Site), left = 0;
                for (int i = 0; i < rest.Count; i++)
                {
                    if (groups.GroupOf(rest[i].Site) == group)
                        piece.Add(rest[i]);
                    else
                        rest[left++] = rest[i];
                }
                rest.RemoveRange(left, rest.Count - left);
                builder.Add(CollectionsMarshal.AsSpan(piece));
            }
        }
        return builder.Build(fragments.SiteCount);
    }
}
