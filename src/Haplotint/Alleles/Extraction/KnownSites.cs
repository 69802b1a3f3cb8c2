using Haplotint.Formats;

namespace Haplotint.Alleles.Extraction;

/// <summary>
/// Takes a sample's heterozygous VCF records as sites, and all records where it has no genotype. A fragment file
/// numbers sites over all records and alleles as the VCF does; a matrix has a column for each SNV, and holds bases.
/// </summary>
internal sealed class KnownSites(
    VcfReader vcf, int sample, ReadSource reads, StretchCaller caller, FragmentFormat format) : SitePlan
{
    private readonly OrderedDictionary<string, int> skipped = [];
    private readonly Dictionary<int, VcfRecord> lastOn = [];
    private readonly List<Entry> pending = [];
    private int pendingContig;

    public override string SkippedVariants =>
        string.Join(", ", skipped.Select(count => $"{count.Value:N0} {count.Key}"));

    public override IEnumerable<SiteStretch> Stretches(RegionSet regions, RunContext context)
    {
        var contigs = new ContigMatcher(vcf.Name, reads.Contigs, context);
        while (vcf.Read() is { } record)
        {
            int contig = contigs.Find(record.Contig);
            var genotype = record.GetGenotype(sample);
            int[] alleles = record.GetFormat(sample, "GT") is null
                ? [.. Enumerable.Range(0, record.Alleles.Length)]
                : [.. genotype.Alleles.Distinct().Order()];
            string? reason = contig < 0 ? "on contigs without reads"
                : !regions.Contains(contig, record.Start) ? "outside the regions"
                : Unusable(record, alleles);
            if (reason is null)
            {
                reason = WhyNoSite(record, alleles);
                // A variant that all copies share is no site, but the reads are realigned with it in place.
                if ((reason is null || alleles is [> 0])
                    && Add(contig, new Entry(record, alleles, reason is null ? Places.Count : -1)) is { } full)
                {
                    yield return full;
                }
            }
            if (reason is not null)
                skipped[reason] = skipped.GetValueOrDefault(reason) + 1;
            if (reason is null || format == FragmentFormat.Fragments)
                Places.Add((record.Contig, record.Start));
        }
        contigs.RequireAny();
        if (CloseStretch() is { } last)
            yield return last;
    }

    private static string? Unusable(VcfRecord record, int[] alleles) =>
        !record.PassesFilter ? "filtered"
        : alleles.Contains(Genotype.Missing) ? "with missing alleles"
        : !alleles.Append(0).All(allele => VcfRecord.IsSequence(record.Alleles[allele])) ? "symbolic"
        : null;

    private string? WhyNoSite(VcfRecord record, int[] alleles) =>
        alleles.Length < 2 ? "homozygous"
        : format == FragmentFormat.Fragments
            ? (alleles[^1] > FragmentWriter.HighestAllele ? "with over 10 alleles" : null)
        : record.Alleles[0].Length == 1 && alleles.Length <= 4
            && alleles.All(allele => record.Alleles[allele] is "A" or "C" or "G" or "T") ? null
        : "not SNVs";

    /// <summary>Gives the stretch before the entry, if that starts a new one.</summary>
    private SiteStretch? Add(int contig, Entry entry)
    {
        if (lastOn.TryGetValue(contig, out var last) && (entry.Record.Start < last.Start || contig != pendingContig))
            throw new HaplotintException($"{entry.Record.Place}: out of order. Sort the file with `bcftools sort`.");
        lastOn[contig] = entry.Record;
        bool startsNew = pending is [var first, ..] && (contig != pendingContig
            || (entry.Record.Start - first.Record.Start >= StretchLength && entry.Record.Start > last!.Start));
        var full = startsNew ? CloseStretch() : null;
        pendingContig = contig;
        pending.Add(entry);
        return full;
    }

    private SiteStretch? CloseStretch()
    {
        Entry[] entries = [.. pending];
        pending.Clear();
        int[] columns = [.. entries.Select(entry => entry.Column).Where(column => column >= 0)];
        if (columns is [])
            return null;
        var region = new Region(pendingContig, entries[0].Record.Start, entries[^1].Record.Start + 1);
        return new SiteStretch(region, columns, records => Call(records, region, entries));
    }

    private StretchCalls Call(IEnumerable<AlignmentRecord> records, Region region, Entry[] entries)
    {
        var reference = caller.Reference(region with { End = entries.Max(entry => entry.Record.End) });
        Variant[] variants = [.. entries.Select(entry => new Variant(entry.Record.Start, entry.Record.Alleles[0],
            [.. entry.Alleles.Select(allele => entry.Record.Alleles[allele])]))];
        foreach (var (entry, variant) in entries.Zip(variants))
            caller.CheckReference(variant, entry.Record, reference);
        foreach (var variant in variants)
            reference.Mark(variant);

        var alleleCaller = new AlleleCaller(variants, reference);
        foreach (var read in records)
            alleleCaller.Add(read);
        return Recode(alleleCaller.Finish(), [.. entries.Where(entry => entry.Column >= 0)]);
    }

    /// <summary>Turns each call's allele from its place in the genotype into what the output calls it.</summary>
    private StretchCalls Recode(StretchCalls calls, Entry[] sites)
    {
        for (int i = 0; i < calls.CallCount; i++)
        {
            var (record, alleles, _) = sites[calls[i].Site];
            int allele = alleles[calls[i].Allele];
            calls[i] = calls[i] with
            {
                Allele = (byte)(format == FragmentFormat.Matrix ? "ACGT".IndexOf(record.Alleles[allele][0]) : allele),
            };
        }
        return calls;
    }

    /// <summary>A record, the sample's distinct alleles, and its site's number in the output or -1.</summary>
    private sealed record Entry(VcfRecord Record, int[] Alleles, int Column);
}
