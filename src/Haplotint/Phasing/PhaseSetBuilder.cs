using Haplotint.Alleles;
using Haplotint.Coloring.Mixture;
using Haplotint.Fragments;

namespace Haplotint.Phasing;

/// <summary>
/// Turns solved windows, taken in order, into phase sets: links each to the one before, and cuts at guesses.
/// </summary>
/// <param name="minLink">The Phred-scaled chance of error at which a link is cut.</param>
internal sealed class PhaseSetBuilder(double minLink)
{
    /// <summary>A variant found in the reads is reported unless its chance of being absent is above this.</summary>
    public const double MostlyAbsent = 0.02;

    // A dosage that is more likely wrong than right is not written.
    private const double UnknownDosage = 0.5;

    // A site that is this likely to be wrong says next to nothing, and stays unphased.
    private const double Guess = 0.35;

    // A genotype is overruled only with less doubt than this.
    private const double OverruleDoubt = 0.1;

    // With more extra errors than this in all, the reads do not show two alleles: the genotype is not theirs.
    private const double ContradictingNoise = 0.8;

    // Two windows whose haplotypes disagree on more of their overlap than this cannot be linked.
    private const double MostDisagreement = 0.2;

    public void Add(Window window, List<LinkedSites> groups)
    {
        foreach (var group in groups)
            Add(window, group);
        for (int site = window.CoreStart; site < window.CoreEnd; site++)
            SeparateOverlaps(window, site);
    }

    private void Add(Window window, LinkedSites group)
    {
        int first = Array.FindIndex(group.Sites, site => site >= window.CoreStart);
        if (first < 0)
            return;
        int ploidy = window.Ploidy, link = 0;
        var (set, order) = Continue(window, group, first, ploidy);
        for (int i = first; i < group.Sites.Length && group.Sites[i] < window.CoreEnd; i++)
        {
            double rivals = 0;
            for (; link < group.WeakLinks.Count && group.WeakLinks[link].Site <= i; link++)
            {
                var (at, a, b, odds) = group.WeakLinks[link];
                rivals += at == i && set.TellsApart(order[a], order[b]) ? Math.Pow(10, Math.Min(-odds / 10, 10)) : 0;
            }
            double switchError = rivals / (1 + rivals);
            if (Phred.FromRatio(switchError) < minLink)
                (set, switchError) = (new PhaseSet(ploidy), 0);

            var assessment = Reorder(group.Assessments[i], order);
            if (set.IsGuessAt(assessment))
                assessment = assessment with { Error = Math.Max(assessment.Error, 0.5) };
            var site = window.Sites[group.Sites[i]];
            var (outcome, isGenotyped) = Judge(site, assessment);
            set.Extend(assessment.Arrangement);
            set.Size += outcome == Outcome.Phased ? 1 : 0;
            double error = 1 - (1 - assessment.Error) * (1 - switchError);
            site.Phase = new SitePhase(set, assessment, error, outcome, isGenotyped);
        }
    }

    private static (Outcome, bool IsGenotyped) Judge(Site site, SiteAssessment assessment)
    {
        var knowledge = site.Prior.Knowledge;
        bool overrules = knowledge == DosageKnowledge.Likely && site.IsOverruledBy(assessment.Arrangement);
        if ((overrules && assessment.DosageError > OverruleDoubt)
            || (!assessment.Arrangement.IsHomozygous(site.Ploidy) && assessment.Noise.Total > ContradictingNoise))
        {
            return (Outcome.Contradicted, false);
        }
        if (assessment.Arrangement.IsHomozygous(site.Ploidy))
            return (Outcome.Homozygous, assessment.DosageError <= UnknownDosage);
        bool mayBeAbsent = knowledge == DosageKnowledge.Candidate && assessment.NoVariant > MostlyAbsent;
        if (assessment.DosageError > UnknownDosage || mayBeAbsent)
            return (Outcome.Unsure, false);
        return (assessment.Error > Guess ? Outcome.Unsure : Outcome.Phased, true);
    }

    /// <summary>The set that a group's margin ends in, and each of the group's haplotypes' place in that set.</summary>
    private (PhaseSet Set, int[] Order) Continue(Window window, LinkedSites group, int marginEnd, int ploidy)
    {
        PhaseSet? set = null;
        var disagreement = new double[ploidy, ploidy];
        double total = 0;
        for (int i = marginEnd - 1, rank = 0; i >= 0; i--)
        {
            if (window.Sites[group.Sites[i]].Phase is not { } earlier || earlier.Set != (set ??= earlier.Set))
                continue;
            // Near sites count most, since the two windows may have guessed a link further back differently.
            double weight = (1 - earlier.Assessment.Error) * (1 - group.Assessments[i].Error) / Math.Pow(3 + rank++, 2);
            total += weight;
            var (here, before) = (group.Assessments[i].Arrangement, earlier.Assessment.Arrangement);
            for (int h = 0; h < ploidy; h++)
            {
                for (int place = 0; place < ploidy; place++)
                    disagreement[h, place] += here[h] == before[place] ? 0 : weight;
            }
        }
        int[] order = Matching.Cheapest(ploidy, ploidy, (h, place) => disagreement[h, place]);
        bool agrees = Enumerable.Range(0, ploidy).All(h => disagreement[h, order[h]] <= MostDisagreement * total);
        return (set is not null && (agrees || minLink == 0) ? set : new PhaseSet(ploidy), order);
    }

    private static SiteAssessment Reorder(SiteAssessment assessment, int[] order)
    {
        Arrangement alleles = default, twins = default;
        for (int h = 0; h < order.Length; h++)
        {
            alleles = alleles.With(order[h], assessment.Arrangement[h]);
            twins = twins.With(order[h], assessment.Twins[h]);
        }
        return assessment with { Arrangement = alleles, Twins = twins };
    }

    /// <summary>Where two overlapping ALTs have come to lie on one haplotype, unphases the less certain.</summary>
    private static void SeparateOverlaps(Window window, int index)
    {
        var site = window.Sites[index];
        for (int next = index + 1; next < window.CoreEnd; next++)
        {
            var other = window.Sites[next];
            if (other.Variant.Position > site.Variant.End)
                break;
            if (site.Phase is not { Outcome: Outcome.Phased } one
                || other.Phase is not { Outcome: Outcome.Phased } two
                || one.Set != two.Set
                || !Collide(site, other))
            {
                continue;
            }
            var (weaker, phase) = one.Error > two.Error ? (site, one) : (other, two);
            weaker.Phase = phase with { Outcome = Outcome.Overlapping };
            one.Set.Size--;
        }
    }

    private static bool Collide(Site site, Site other) =>
        Enumerable.Range(0, site.Ploidy).Any(h => EditOn(site, h).Overlaps(EditOn(other, h)));

    private static Edit EditOn(Site site, int haplotype) =>
        site.Variant.EditOf(site.Variant.Alleles[site.Phase!.Value.Assessment.Arrangement[haplotype]]);
}
