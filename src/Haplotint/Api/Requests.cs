using Haplotint.Coloring;
using Haplotint.Formats;
using Haplotint.Phasing;

namespace Haplotint;

/// <summary>The allele that a fragment shows at a site.</summary>
/// <param name="Site">The site's index, from 0.</param>
/// <param name="Allele">The allele's number, from 0 to 15.</param>
public readonly record struct AlleleCall(int Site, int Allele);

/// <summary>How a job is run.</summary>
public sealed class RunSettings
{
    /// <summary>The most threads to use. By default, as many as there are processors.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The seed of all random choices.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Is told how far the run has come, from any thread.</summary>
    public IProgress<RunProgress>? Progress { get; init; }

    /// <summary>Receives a line for each guess made, input passed over, or doubt about the result.</summary>
    public IProgress<string>? Warnings { get; init; }

    internal EngineOptions Engine => new() { Seed = (ulong)Seed };

    internal RunContext Context(CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Threads, Limits.Threads);
        return new RunContext
        {
            Threads = Threads,
            Progress = Progress,
            Warnings = Warnings,
            Cancellation = cancellation,
        };
    }
}

/// <summary>The aligned reads that a job is to use.</summary>
public abstract class ReadsRequest
{
    private protected ReadsRequest()
    {
    }

    /// <summary>SAM, BAM or CRAM files, in any order of records.</summary>
    public required IReadOnlyList<string> Reads { get; init; }

    /// <summary>Contigs, ranges such as <c>chr1:1000-2000</c>, or BED files. By default, everything.</summary>
    public IReadOnlyList<string> Regions { get; init; } = [];

    /// <summary>The samples to use. By default, all.</summary>
    public IReadOnlyList<string> Samples { get; init; } = [];

    /// <summary>The lowest mapping quality to use. By default, 20 for phasing and 0 for strains.</summary>
    public int? MinMapQuality { get; init; }

    /// <summary>Where unsorted input spills. By default, the system's temporary folder.</summary>
    public string? TempDir { get; init; }

    internal ReadRequest ToReads(string? reference) => new(Reads)
    {
        Reference = reference,
        Regions = Regions,
        Samples = Samples,
        MinMapQuality = MinMapQuality,
        TempDir = TempDir,
    };
}

/// <summary>What <see cref="Haplotyper.Phase"/> is to do. It needs the variants, a reference, or both.</summary>
public sealed class PhaseRequest : ReadsRequest
{
    /// <summary>The phased variants to write: <c>.vcf</c>, <c>.vcf.gz</c> or <c>.bcf</c>.</summary>
    public required string Output { get; init; }

    /// <summary>The FASTA file that the reads were aligned to.</summary>
    public string? Reference { get; init; }

    /// <summary>The variants to phase. Without them, they are found in the reads.</summary>
    public string? Vcf { get; init; }

    /// <summary>The ploidy, up to 12, where genotypes are absent or were called as diploid.</summary>
    public int? Ploidy { get; init; }

    /// <summary>Phase sets are cut at links less sure than this, Phred-scaled. 0 never cuts connected reads.</summary>
    public double MinLink { get; init; } = PhaseOptions.DefaultMinLink;

    /// <summary>Whether a polyploid dosage stays even where the reads overrule it.</summary>
    public bool KeepGenotypes { get; init; }

    /// <summary>Where to write the reads with their haplotypes, if anywhere.</summary>
    public string? Tagged { get; init; }
}

/// <summary>What <see cref="Haplotyper.FindStrains"/> is to do.</summary>
public sealed class StrainRequest : ReadsRequest
{
    /// <summary>The FASTA file that the reads were aligned to.</summary>
    public required string Reference { get; init; }

    /// <summary>The number of strains in each segment. By default, the evidence chooses.</summary>
    public int? Count { get; init; }

    /// <summary>Rarer strains are merged into their nearest.</summary>
    public double MinFrequency { get; init; }

    /// <summary>A BED file of primers, which are cut from the ends of the reads.</summary>
    public string? Primers { get; init; }
}
