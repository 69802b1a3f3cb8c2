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
    private int sites;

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
        using var vcf = options.Vcf is null ? null : new VcfReader(options.Vcf, context, options.Reads.TempDir);
        using var workers = new Workers(context.Threads);
        var extractor = new Extractor(reads, options, file.Text);
        var plan = extractor.Plan(vcf, genome, workers, context);
        extractor.Write(plan, workers, context);
        foreach (var (contig, start) in plan.Places)
            sitesFile?.Text.WriteLine($"{contig}\t{start + 1}");
        if (extractor.written == 0)
            context.Warn(extractor.sites == 0
                ? "no site was found, so the output is empty."
                : "no read covers a site, so the output is empty.");
        outputs.Commit();
        return new ExtractSummary(extractor.written, extractor.sites, reads.Skipped.ToString(), plan.SkippedVariants);
    }

    private SitePlan Plan(VcfReader? vcf, ReferenceGenome? genome, Workers workers, RunContext context)
    {
        var samples = vcf is { Header.Samples: [_, ..] named }
            ? SampleMatch.ToVcf(reads.Groups, named, vcf.Name, options.Reads.Samples, context)
            : SampleMatch.OfReads(reads.Groups, options.Reads.Samples, context);
        if (samples.WithReads is [var one, var other, ..])
        {
            throw new HaplotintException($"the reads are of several samples (\"{samples.Samples[one]}\", "
                + $"\"{samples.Samples[other]}\"), and fragments are of one. Choose it with --sample.");
        }
        var caller = new StretchCaller(reads, samples, genome, context);
        return vcf is null
            ? new PileupSites(reads, caller, options.MinFrequency, workers)
            : new KnownSites(vcf, samples.WithReads[0], reads, caller, format);
    }

    private void Write(SitePlan plan, Workers workers, RunContext context)
    {
        var stretches = plan.Stretches(RegionSet.Parse(options.Reads.Regions, reads.Contigs, context), context);

        // A row of a matrix is as long as there are sites, so all must be known before the first.
        stretches = format == FragmentFormat.Matrix ? stretches.ToList() : stretches;
        var (joiner, names, contig) = (new FragmentJoiner(), new Dictionary<ulong, string>(), -1);
        foreach (var (stretch, (calls, namesHere)) in workers.Map(stretches, stretch => (stretch, Call(stretch))))
        {
            if (stretch.Region.Contig != contig)
            {
                WriteContig(joiner, names, plan.Places.Count);
                (joiner, names, contig) = (new FragmentJoiner(), [], stretch.Region.Contig);
            }

            context.Report("calling alleles", reads.Fraction(contig, stretch.Region.End));
            joiner.Add(calls, stretch.Columns);
            sites += stretch.Columns.Length;
            foreach (var (hash, name) in namesHere)
                names[hash] = name;
        }

        WriteContig(joiner, names, plan.Places.Count);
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
