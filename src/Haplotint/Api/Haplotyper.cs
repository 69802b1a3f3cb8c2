using System.Globalization;
using Haplotint.Coloring;
using Haplotint.Fragments;
using Haplotint.Phasing;
using Haplotint.Strains;

namespace Haplotint;

/// <summary>
/// Haplotint's three jobs. Each gives the same result for the same input and seed, on any number of threads.
/// Those that read files need the system's htslib.
/// </summary>
public static class Haplotyper
{
    /// <summary>Assembles haplotypes of low MEC from fragments in memory, as <c>haplotint solve</c> does.</summary>
    /// <param name="fragments">Each fragment's calls, in any order, with at most one for a site.</param>
    /// <param name="haplotypes">How many haplotypes there are, from 1 to 64.</param>
    /// <param name="settings">Threads, seed and progress.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="ArgumentException">A number is out of range, or a fragment calls a site twice.</exception>
    public static SolveResult Solve(
        IEnumerable<IEnumerable<AlleleCall>> fragments, int haplotypes, RunSettings? settings = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(fragments);
        ArgumentOutOfRangeException.ThrowIfLessThan(haplotypes, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(haplotypes, Limits.Colors);
        var builder = new FragmentSet.Builder();
        foreach (var fragment in fragments)
            builder.Add([.. fragment.Select(ToCall).OrderBy(call => call.Site)]);
        settings ??= new RunSettings();
        var context = settings.Context(cancellation);
        return new SolveResult(Solution.Find(builder.Build(), haplotypes, settings.Engine, context));
    }

    /// <summary>Phases the variants of one or more samples into a VCF file, as <c>haplotint phase</c> does.</summary>
    /// <param name="request">The files and options.</param>
    /// <param name="settings">Threads, seed, progress and warnings.</param>
    /// <param name="cancellation">Stops the run, and leaves any earlier output as it was.</param>
    /// <exception cref="HaplotintException">The input is bad, or a file cannot be read or written.</exception>
    public static PhaseResult Phase(
        PhaseRequest request, RunSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        ArgumentOutOfRangeException.ThrowIfNegative(request.MinLink);
        settings ??= new RunSettings();
        var options = new PhaseOptions(request.ToReads(request.Reference), request.Output)
        {
            Vcf = request.Vcf,
            Ploidy = request.Ploidy?.ToString(CultureInfo.InvariantCulture),
            MinLink = request.MinLink,
            KeepGenotypes = request.KeepGenotypes,
            Tagged = request.Tagged,
            Engine = settings.Engine,
        };
        var summary = Phaser.Run(options, settings.Context(cancellation));
        return new PhaseResult(
            summary.Heterozygous, summary[Outcome.Phased], summary.PhaseSets, summary.ChangedGenotypes);
    }

    /// <summary>Reconstructs the virus strains of one sample, as <c>haplotint strains</c> does.</summary>
    /// <param name="request">The files and options.</param>
    /// <param name="settings">Threads, seed, progress and warnings. The warnings say what is in doubt.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <returns>The strains, segment by segment, and the most frequent first.</returns>
    /// <exception cref="HaplotintException">The input is bad, or a file cannot be read.</exception>
    public static IReadOnlyList<ViralStrain> FindStrains(
        StrainRequest request, RunSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        settings ??= new RunSettings();
        var options = new StrainOptions(request.ToReads(request.Reference))
        {
            Count = request.Count,
            MinFrequency = request.MinFrequency,
            Primers = request.Primers,
            Engine = settings.Engine,
        };
        return [.. StrainFinder.Find(options, settings.Context(cancellation)).Segments
            .SelectMany(segment => segment.Strains.Select(strain => new ViralStrain(segment.Name, strain)))];
    }

    private static Call ToCall(AlleleCall call) =>
        call is { Site: >= 0 and < Limits.Sites, Allele: >= 0 and < Limits.AllelesPerSite }
            ? new Call(call.Site, (byte)call.Allele)
            : throw new ArgumentException(
                $"{call} is out of range: sites go from 0 to {Limits.Sites - 1}, "
                + $"alleles to {Limits.AllelesPerSite - 1}.");
}
