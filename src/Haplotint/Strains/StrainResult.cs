namespace Haplotint.Strains;

/// <summary>The strains of a sample. All positions here are on the reference's contig, and count from 1.</summary>
/// <param name="Segments">One for each contig or region that has reads.</param>
/// <param name="SkippedReads">The records that were not used, by reason, in words; empty if there are none.</param>
/// <param name="Warnings">Everything that the run warned of, in plain words.</param>
internal sealed record StrainResult(IReadOnlyList<SegmentResult> Segments, string SkippedReads,
    IReadOnlyList<string> Warnings);

/// <summary>The strains of one contig or region. Their frequencies add up to 1.</summary>
internal sealed record SegmentResult
{
    /// <summary>The contig's name, with the range if it is one of several regions on it.</summary>
    public required string Name { get; init; }

    public required string Contig { get; init; }

    public required int ContigLength { get; init; }

    /// <summary>The first position.</summary>
    public required int Start { get; init; }

    /// <summary>The last position.</summary>
    public required int End { get; init; }

    /// <summary>The most frequent first.</summary>
    public required IReadOnlyList<Strain> Strains { get; init; }

    /// <summary>
    /// How many strains the evidence alone gave, before any number or lowest frequency that was asked for.
    /// </summary>
    public required int SupportedCount { get; init; }

    /// <summary>Where any strain differs from the reference, in order.</summary>
    public required IReadOnlyList<StrainVariant> Variants { get; init; }

    /// <summary>Every read, or pair of mates.</summary>
    public required IReadOnlyList<ReadAssignment> Reads { get; init; }

    /// <summary>Up to some 60 reads of each strain, drawn evenly, with their mismatches: enough to draw them.</summary>
    public required IReadOnlyList<SampledRead> SampledReads { get; init; }

    /// <summary>Mismatches and gaps per base of the reads, against their own strains.</summary>
    public required double ErrorRate { get; init; }

    /// <summary>
    /// For 1, 2, … strains, the most frequent first: the weighted mismatches (in nats) that remain at the sites when
    /// each read takes the best of these. The last is what errors, and <see cref="UnresolvedVariants"/>, leave.
    /// </summary>
    public required IReadOnlyList<double> MisfitByCount { get; init; }

    /// <summary>The further strains that the last search tried and gave up.</summary>
    public required IReadOnlyList<RejectedStrain> Rejected { get; init; }

    /// <summary>
    /// Alleles too frequent for random error that no strain took: systematic errors, or merged strains.
    /// </summary>
    public required IReadOnlyList<UnresolvedVariant> UnresolvedVariants { get; init; }

    /// <summary>The variants at which two strains, given by index, are both known and differ.</summary>
    public int Distance(int one, int other) => Variants.Count(variant =>
        variant.Alleles[one] is { } a && variant.Alleles[other] is { } b && a != b);
}

/// <summary>One strain of one segment.</summary>
internal sealed record Strain
{
    /// <summary><c>strain1</c>, or <c>SEGMENT_strain1</c> where there are several segments.</summary>
    public required string Name { get; init; }

    /// <summary>Its bases, with N for each that its reads do not settle.</summary>
    public required string Sequence { get; init; }

    /// <summary>Its share of the segment's reads.</summary>
    public required double Frequency { get; init; }

    /// <summary>
    /// The 95% interval of <see cref="Frequency"/>, for the sampling of reads; it knows nothing of PCR bias.
    /// </summary>
    public required (double Low, double High) Interval { get; init; }

    /// <summary>How many reads, or pairs of mates, it is expected to have given.</summary>
    public required long Reads { get; init; }

    /// <summary>Its mean depth over the bases that are known.</summary>
    public required double Depth { get; init; }

    /// <summary>Its depth at each position from the segment's start to its end; 0 where it has a deletion.</summary>
    public required IReadOnlyList<int> DepthAlong { get; init; }

    /// <summary>The share of <see cref="Sequence"/> that is not N.</summary>
    public required double Covered { get; init; }

    /// <summary>How many reads fit it better than any other strain.</summary>
    public required long OwnReads { get; init; }

    /// <summary>The summed log odds, in nats, that those reads come from it. Null for a lone strain.</summary>
    public required double? Evidence { get; init; }

    /// <summary>Where neither reads nor frequencies tell whether it goes on as written, or as another strain.</summary>
    public required IReadOnlyList<LinkGap> UncertainLinks { get; init; }

    /// <summary>Where no read tells that, but the frequencies clearly do.</summary>
    public required IReadOnlyList<LinkGap> FrequencyLinks { get; init; }
}

/// <summary>Two positions that no read of a strain links.</summary>
internal readonly record struct LinkGap(int Left, int Right)
{
    public override string ToString() => $"{Left}-{Right}";
}

/// <summary>A stretch of the reference that some strain has otherwise, as in a VCF record.</summary>
/// <param name="Position">Its first position.</param>
/// <param name="Bases">The reference's bases, then each alternative.</param>
/// <param name="Alleles">For each strain, an index into the bases; null where it is not known.</param>
internal sealed record StrainVariant(int Position, IReadOnlyList<string> Bases, IReadOnlyList<int?> Alleles);

/// <summary>The likeliest strain of a read, or of a pair of mates.</summary>
/// <param name="Name">The read's name.</param>
/// <param name="Strain">An index into the segment's strains; null if the read matches none.</param>
/// <param name="Probability">The chance that this is right.</param>
/// <param name="Start">The first position that it covers.</param>
/// <param name="End">The last.</param>
internal readonly record struct ReadAssignment(string Name, int? Strain, double Probability, int Start, int End);

/// <summary>
/// One read, or one mate, with the positions at which a base of good quality differs from its strain.
/// </summary>
internal sealed record SampledRead(string Name, int Strain, int Start, int End, IReadOnlyList<int> Mismatches);

/// <summary>A strain that was tried, with the figures that <see cref="Strain"/> has, and why it was given up.</summary>
internal readonly record struct RejectedStrain(double Frequency, long OwnReads, double Evidence, Rejection Reason);

internal enum Rejection
{
    /// <summary>Too few reads need it.</summary>
    WeakEvidence,

    /// <summary>It stands on one place, and is no more frequent than errors can be.</summary>
    LikelyError,

    /// <summary>It is half one strain and half another, both far more frequent, as PCR makes them.</summary>
    LikelyChimera,

    /// <summary>It is below the lowest frequency asked for.</summary>
    TooRare,

    /// <summary>Fewer strains were asked for.</summary>
    TooMany,
}

/// <summary>An allele that a share of one strain's reads show against it.</summary>
/// <param name="Position">Where.</param>
/// <param name="Strain">An index into the segment's strains.</param>
/// <param name="Change">The base, or <c>+BASES</c> or <c>-LENGTH</c> for a gap, or <c>.</c> for the lack of
/// one.</param>
/// <param name="Share">The share of the strain's reads.</param>
internal readonly record struct UnresolvedVariant(int Position, int Strain, string Change, double Share);
