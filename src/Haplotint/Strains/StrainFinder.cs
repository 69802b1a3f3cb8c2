using Haplotint.Formats;

namespace Haplotint.Strains;

/// <summary>Reconstructs the virus strains in a sample: how many, how frequent, and their whole sequences.</summary>
internal static class StrainFinder
{
    /// <exception cref="HaplotintException">The input is bad, or has no read to work with.</exception>
    public static StrainResult Find(StrainOptions options, RunContext context)
    {
        Check(options);
        var warnings = new WarningLog(context.Warnings);
        using var crew = new Crew(context.Threads);
        context = context with { Warnings = warnings, Crew = crew };

        var request = options.Reads with
        {
            MinMapQuality =
            options.Reads.MinMapQuality ?? StrainOptions.DefaultMinMapQuality
        };
        using var genome = request.OpenReference(context)!;
        using var source = request.OpenReads(genome, context, context.Threads - 1);
        KeepOneSample(source, request, context);
        using var scratch = new ScratchFolder(request.TempDir);
        var segments = new Segments(source, genome, options, context);

        var results = new List<SegmentResult>();
        foreach (var segment in segments.All)
        {
            context.Report("reading", source.Fraction(segment.Region.Contig, segment.Region.Start));
            using var store = new ReadStore(scratch);
            if (segments.Load(segment, store) is not { } reference)
                continue;
            var mayGrow = (segment.Region.Start == 0, segment.Region.End == segment.Contig.Length);
            var reconstruction = new Reconstruction(store, reference, mayGrow, options, context);
            reconstruction.Run(done => context.Report($"strains of {segment.Name}", done));
            if (new SegmentSummary(reconstruction, reference, segment, context)
                .Build(segments.All.Count > 1) is { } result)
                results.Add(result);
            else
                context.Warn($"{segment.Name} has too few reads that match it to settle any base, and is left out.");
        }
        segments.Finish(results.Count);
        foreach (var result in results)
            Doubts.Warn(result, options, segments.All.Count > 1, context);
        return new StrainResult(results, segments.Skipped, warnings.Lines);
    }

    private static void Check(StrainOptions options)
    {
        if (options.Reads.Reference is null)
            throw new HaplotintException(
                "strains needs the reference that the reads were aligned to. Give --reference.");
        if (options.Count is < 1 or > Limits.Colors)
            throw new HaplotintException(
                $"the number of strains must be from 1 to {Limits.Colors}, not {options.Count}.");
        if (options.MinFrequency is not (>= 0 and <= 1))
            throw new HaplotintException($"the lowest frequency must be from 0 to 1, not {options.MinFrequency}.");
    }

    private static void KeepOneSample(ReadSource source, ReadRequest request, RunContext context)
    {
        var match = SampleMatch.OfReads(source.Groups, request.Samples, context);
        if (match.WithReads is [var one, var other, ..] && request.Samples.Count == 0)
        {
            throw new HaplotintException(
                $"the reads are of several samples ({match.Samples[one]}, {match.Samples[other]}). "
                + "Choose one with --sample, or repeat it to pool them.");
        }
        source.Keep(match);
    }

    private sealed class WarningLog(IProgress<string>? listener) : IProgress<string>
    {
        public List<string> Lines { get; } = [];

        public void Report(string value)
        {
            lock (Lines)
                Lines.Add(value);
            listener?.Report(value);
        }
    }
}
