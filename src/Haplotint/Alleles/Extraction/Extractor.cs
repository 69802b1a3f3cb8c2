using System.Text;
using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Alleles.Extraction;

/// <summary>Turns one sample's aligned reads into a SNP matrix or a fragment file, a contig at a time.</summary>
internal sealed class Extractor
{
    private readonly ReadSource reads;
    private readonly ExtractOptions options;
    private readonly FragmentFormat format;
    private readonly TextWriter output;
    private long written;

    private Extractor(ReadSource reads, ExtractOptions options, TextWriter output)
    {
        (this.reads, this.options, this.output) = (reads, options, output);
        format = options.Format ?? (options.Vcf is null ? FragmentFormat.Matrix : FragmentFormat.Fragments);
    }

    public static ExtractSummary Run(ExtractOptions options, RunContext context)
    {
        using var outputs = new OutputSet([.. options.Reads.Files, options.Vcf]);
        var file = outputs.Add(options.Output);
        var sitesFile = file.Draft is null ? null : outputs.Add(options.Output + ".sites.tsv");
        using var genome = options.Reads.OpenReference(context);
        using var reads = options.Reads.OpenReads(genome, context);
        using var workers = new Workers(context.Threads);

        var extractor = new Extractor(reads, options, file.Text);
        var plan = extractor.Plan(genome, workers, context);
        extractor.Write(plan, workers, context);
        foreach (var (contig, start) in plan.Places)
            sitesFile?.Text.WriteLine($"{contig}\t{start + 1}");
        int sites = plan.Stretches.Sum(stretch => stretch.Columns.Length);
        if (extractor.written == 0)
            context.Warn(sites == 0
                ? "no site was found, so the output is empty."
                : "no read covers a site, so the output is empty.");
        outputs.Commit();
        return new ExtractSummary(extractor.written, sites, reads.Skipped.ToString(), plan.SkippedVariants);
    }

    private SitePlan Plan(ReferenceGenome? genome, Workers workers, RunContext context)
    {
        using var vcf = options.Vcf is null ? null : new VcfReader(options.Vcf, context, options.Reads.TempDir);
        var samples = vcf is { Header.Samples: [_, ..] named }
            ? SampleMatch.ToVcf(reads.Groups, named, vcf.Name, options.Reads.Samples, context)
            : SampleMatch.OfReads(reads.Groups, options.Reads.Samples, context);
        if (samples.WithReads is [var one, var other, ..])
        {
            throw new HaplotintException($"the reads are of several samples (\"{samples.Samples[one]}\", "
                + $"\"{samples.Samples[other]}\"), and fragments are of one. Choose it with --sample.");
        }
        var caller = new StretchCaller(reads, samples, genome, context);
        var regions = RegionSet.Parse(options.Reads.Regions, reads.Contigs, context);
        return vcf is null
            ? new PileupSites(reads, caller, options.MinFrequency).Find(regions, workers, context)
            : new KnownSites(reads, caller, format).Read(vcf, samples.WithReads[0], regions, context);
    }

    private void Write(SitePlan plan, Workers workers, RunContext context)
    {
        var (joiner, names) = (new FragmentJoiner(), new Dictionary<ulong, string>());
        foreach (var (index, (calls, namesHere)) in workers.Map(plan.Stretches, Call).Index())
        {
            var (region, columns, _) = plan.Stretches[index];
            context.Report("calling alleles", reads.Fraction(region.Contig, region.End));
            joiner.Add(calls, columns);
            foreach (var (hash, name) in namesHere)
                names[hash] = name;
            if (index + 1 < plan.Stretches.Count && plan.Stretches[index + 1].Region.Contig == region.Contig)
                continue;
            WriteContig(joiner, names, plan.Places.Count);
            (joiner, names) = (new FragmentJoiner(), []);
        }
    }

    private (StretchCalls Calls, Dictionary<ulong, string> Names) Call(SiteStretch stretch)
    {
        var names = new Dictionary<ulong, string>();
        // The search for sites has read these records before, and counted the skipped ones.
        var calls = stretch.Call(reads.Records(stretch.Region, counted: options.Vcf is not null).Select(read =>
        {
            if (format == FragmentFormat.Fragments)
                names[Molecule.Of(read).Name] = Encoding.UTF8.GetString(read.Name);
            return read;
        }));
        var called = calls.Records.Select(record => record.Molecule.Name).ToHashSet();
        return (options.MaxInsert is { } longest ? Unlink(calls, longest) : calls,
            names.Where(name => called.Contains(name.Key)).ToDictionary());
    }

    private static StretchCalls Unlink(StretchCalls calls, int maxInsert)
    {
        var parted = new StretchCalls();
        foreach (var (index, (molecule, start, end, _, _)) in calls.Records.Index())
        {
            parted.BeginRecord((long)end - molecule.Anchor > maxInsert ? molecule with { Anchor = start } : molecule,
                start, end);
            foreach (var call in calls.CallsOf(index))
                parted.Add(call);
        }
        return parted;
    }

    private void WriteContig(FragmentJoiner joiner, Dictionary<ulong, string> names, int siteCount)
    {
        var firstRecords = new List<RecordCalls>();
        FragmentSet fragments = joiner.Join(siteCount, firstRecords);
        written += fragments.Count;
        if (format == FragmentFormat.Matrix && written * siteCount > Limits.MatrixCells)
        {
            throw new HaplotintException($"a matrix of {written:N0} rows and {siteCount:N0} sites is past the limit of "
                + $"{Limits.MatrixCells:N0} cells. Use --format fragments, or a --region.");
        }
        foreach (int fragment in Enumerable.Range(0, fragments.Count).OrderBy(fragment => fragments[fragment][0].Site))
        {
            if (format == FragmentFormat.Matrix)
                FragmentWriter.WriteRow(output, fragments[fragment], siteCount);
            else
                FragmentWriter.WriteLine(output, names[firstRecords[fragment].Molecule.Name], fragments[fragment]);
        }
    }
}
