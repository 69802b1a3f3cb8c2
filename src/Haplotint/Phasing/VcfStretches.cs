using Haplotint.Alleles;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>
/// Cuts a VCF file into stretches. The cuts depend on the contig's own records alone, never on the threads.
/// </summary>
internal sealed class VcfStretches(
    VcfInput vcf, ReadSource reads, RegionSet regions, StretchCaller caller, RunContext context)
{
    // Longer stretches take more memory; shorter ones read and solve more of the reads that cross their ends twice.
    private const int MostSites = 5000;
    private const int MostBases = 1_000_000, MostBasesWithoutReference = 250_000;

    // With many samples, or with a record for every base, these bound the memory instead.
    private const int MostSampleSites = 100_000, MostValues = 1_000_000;

    // Reading across a longer gap between two sites costs more than starting anew.
    private const int LongestGap = 100_000;

    /// <param name="siteOf">A sample's variant at a record, given the contig's index among the reads'.</param>
    public IEnumerable<Stretch> Read(Func<VcfRecord, int, int, Site?> siteOf)
    {
        var matcher = new ContigMatcher(vcf.Name, reads.Contigs, context);
        var lastSiteOn = new Dictionary<int, VcfRecord>();
        var sites = new Site?[caller.Samples.Length];
        Stretch? stretch = null;
        VcfRecord? lastSite = null;
        using var reader = vcf.OpenReader();
        for (string? name = null; reader.Read() is { } record; name = record.Contig)
        {
            int contig = record.Contig == name ? stretch!.Contig : ContigWithReads(matcher, record.Contig);
            bool wanted = contig >= 0 && regions.Contains(contig, record.Start);
            for (int sample = 0; sample < sites.Length; sample++)
                sites[sample] = wanted ? siteOf(record, contig, caller.Samples[sample]) : null;

            bool isSite = Array.Exists(sites, site => site is { Variant.IsSite: true });
            if (isSite && lastSiteOn.TryGetValue(contig, out var earlier)
                && (earlier != lastSite || earlier.Start > record.Start))
            {
                throw new HaplotintException($"{record.Place} comes after {lastSite!.Contig}:{lastSite.Start + 1}. "
                    + "Sort the file with `bcftools sort`.");
            }
            if (isSite)
                lastSite = lastSiteOn[contig] = record;

            if (stretch is not null && (record.Contig != name || IsFull(stretch, record, isSite)))
            {
                yield return stretch;
                stretch = null;
            }
            (stretch ??= new Stretch(contig, sites.Length)).Add(record, sites);
        }
        if (stretch is not null)
            yield return stretch;
    }

    /// <summary>Throws if the two files name no contig alike, unless there would be nothing to phase anyway.</summary>
    public void RequireSharedContig()
    {
        var matcher = new ContigMatcher(vcf.Name, reads.Contigs, RunContext.Serial);
        if (vcf.Contigs.Any(contig => matcher.Find(contig.Name) >= 0))
            return;
        using var reader = vcf.OpenReader();
        while (reader.Read() is { } record)
        {
            if (caller.Samples.Any(sample => record.GetGenotype(sample) is { IsHeterozygous: true } or { Ploidy: 0 }))
                matcher.RequireAny();
        }
    }

    private int ContigWithReads(ContigMatcher matcher, string name) =>
        matcher.Find(name) is >= 0 and int contig && reads.HasReads(contig) ? contig : -1;

    private bool IsFull(Stretch stretch, VcfRecord next, bool isSite)
    {
        if ((long)stretch.Records.Count * next.ColumnCount > MostValues)
            return true;
        if (!isSite || stretch.SiteRecords == 0)
            return false;
        // Variants near each other are called together, so a cut waits for a gap between them, within reason.
        int gap = next.Start - stretch.Span.End, patience = gap > 2 * SiteWindow.Flank ? 1 : 2;
        int mostSites = Math.Min(MostSites, MostSampleSites / caller.Samples.Length + 1);
        int mostBases = caller.HasReference ? MostBases : MostBasesWithoutReference;
        return gap > LongestGap
            || stretch.SiteRecords >= patience * mostSites
            || next.Start - stretch.Span.Start >= patience * mostBases;
    }
}
