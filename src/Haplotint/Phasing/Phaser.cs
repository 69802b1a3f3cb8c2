using Haplotint.Alleles;
using Haplotint.Coloring.Mixture;
using Haplotint.Formats;
using Haplotint.Phasing.Overview;

namespace Haplotint.Phasing;

/// <summary>Phases samples from their reads, a stretch at a time.</summary>
internal sealed class Phaser(PhaseOptions options, ReadSource reads, TagStore? tags, RunContext context)
{
    private readonly PhaseSummary summary = new() { SkippedReads = reads.Skipped };

    public static PhaseSummary Run(PhaseOptions options, RunContext context)
    {
        if (options.Lack is { } lack)
            throw new HaplotintException(lack);
        using var outputs = new OutputSet([.. options.Reads.Files, options.Vcf, options.Ploidy]);
        using var writer = new VcfWriter(outputs, options.Output, context);
        using var tagged = options.Tagged is null ? null : new TaggedOutput(outputs, options.Tagged, listPath: null);
        var report = options.Report is { Path: var reportPath } ? outputs.Add(reportPath) : null;
        using var genome = options.Reads.OpenReference(context);
        using var reads = options.Reads.OpenReads(genome, context);
        using var vcf = options.Vcf is null ? null : new VcfInput(options.Vcf, context, options.Reads.TempDir);
        using var tags = new TagStore(options.Reads.TempDir);

        var summary = new Phaser(options, reads, tagged is null ? null : tags, context).Phase(vcf, genome, writer);
        writer.Finish();
        summary.TaggedRecords = tagged?.Write(reads, tags, genome, options.CommandLine, context);
        options.Report?.Write(summary, report!);
        outputs.Commit();
        return summary;
    }

    private PhaseSummary Phase(VcfInput? vcf, ReferenceGenome? genome, VcfWriter writer)
    {
        var header = vcf?.Header ?? new VcfHeader();
        bool hasSamples = header.Samples.Count > 0;
        var samples = hasSamples
            ? SampleMatch.ToVcf(reads.Groups, header.Samples, vcf!.Name, options.Reads.Samples, context)
            : SampleMatch.OfReads(reads.Groups, options.Reads.Samples, context);
        var matcher = new ContigMatcher(vcf?.Name ?? "", reads.Contigs, RunContext.Serial);
        bool HasReads(string contig) => matcher.Find(contig) is >= 0 and int own && reads.HasReads(own);
        if (!hasSamples && (vcf is null || vcf.Contigs.Any(contig => HasReads(contig.Name))))
            header.Samples.AddRange(samples.Samples);
        foreach (var contig in vcf is null ? reads.Contigs.AsEnumerable() : [])
            header.DeclareContig(contig.Name, contig.Length);
        PhasedVcf.Declare(header);

        var caller = new StretchCaller(reads, samples, genome, context);
        using var workers = new Workers(context.Threads);
        var called = Call(vcf, caller, workers);
        writer.Start(header);
        var output = new PhasedVcf(writer, caller.Samples, summary);
        var overview = summary.Overview = new PhaseOverview(
            reads.Contigs, [.. caller.Samples.Select(column => header.Samples[column])], options.Report is not null);
        var written = Solve(called, workers).Select(stretch =>
        {
            output.Write(stretch);
            overview.Add(stretch);
            return stretch;
        });
        foreach (var stretch in tags is null ? written : Tag(written, tags))
        {
            stretch.Report("phasing", reads, context);
            stretch.ReleaseCalls();
        }
        if (summary.Heterozygous == 0)
            context.Warn("there is no heterozygous variant with reads on its contig, so nothing was phased.");
        overview.Finish(context);
        reads.Skipped.WarnIfMany(context);
        return summary;
    }

    /// <summary>Tags reads from the calls already made, and passes a stretch on once it is not needed.</summary>
    private static IEnumerable<Stretch> Tag(IEnumerable<Stretch> phased, TagStore tags)
    {
        foreach (var around in Stretch.WithNeighbors(phased))
        {
            tags.Add(around.Core.Contig, Tagger.Assign(around));
            if (around.Before is { } before)
                yield return before;
            if (around.After is null)
                yield return around.Core;
        }
    }

    private IEnumerable<Stretch> Call(VcfInput? vcf, StretchCaller caller, Workers workers)
    {
        var regions = RegionSet.Parse(options.Reads.Regions, reads.Contigs, context);
        var ploidies = new PloidyMap(options.Ploidy, reads.Contigs, context);
        if (vcf is null)
        {
            if (options.Ploidy is null)
                context.Warn("the samples are taken to be diploid. If they are not, give --ploidy.");
            var found = new FoundStretches(reads, caller, ploidies);
            return workers.Map(found.Cut(regions), region => found.Call(region, thin: tags is null));
        }
        var stretches = new VcfStretches(vcf, reads, regions, caller, context);
        stretches.RequireSharedContig();
        var sites = new SiteReader(ploidies, options.KeepGenotypes, summary, context);
        return workers.Map(stretches.Read(sites.Read), stretch => stretch.Call(caller, thin: tags is null));
    }

    /// <summary>
    /// The stretches with their sites phased. Each waits for the next, which may add to its last sets.
    /// </summary>
    private IEnumerable<Stretch> Solve(IEnumerable<Stretch> called, Workers workers)
    {
        var alone = context with { Threads = 1, Progress = null };
        var sets = new PhaseSetBuilder(options.MinLink);
        Stretch? waiting = null;
        foreach (var (stretch, windows) in workers.Map(
            Stretch.WithNeighbors(called), around => (around.Core, Window.Around(around).Select(Solve).ToList())))
        {
            windows.ForEach(solved => sets.Add(solved.Window, solved.Groups));
            if (waiting is not null)
                yield return waiting;
            waiting = stretch;
        }
        if (waiting is not null)
            yield return waiting;

        (Window Window, List<LinkedSites> Groups) Solve(Window window)
        {
            using var loans = new Loans();
            return (window, new MixtureEngine(window.Ploidy, options.Engine, alone)
                .Solve(window.EnoughFragments(loans), [.. window.Sites.Select(site => site.Prior)], options.MinLink));
        }
    }
}
