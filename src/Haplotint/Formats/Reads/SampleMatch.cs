namespace Haplotint.Formats;

/// <summary>Which sample each read group belongs to.</summary>
/// <param name="Samples">The samples' names: those of the VCF, or else of the reads.</param>
/// <param name="SampleOfGroup">For each of <see cref="ReadSource.Groups"/>, an index into the samples, or -1.</param>
internal sealed record SampleMatch(IReadOnlyList<string> Samples, int[] SampleOfGroup)
{
    /// <summary>The samples that have reads, in order.</summary>
    public int[] WithReads => [.. SampleOfGroup.Where(sample => sample >= 0).Distinct().Order()];

    /// <summary>Takes the samples from the reads alone. Reads without a name join the only sample there is.</summary>
    /// <param name="groups">The read groups.</param>
    /// <param name="wanted">The values of --sample; none means all.</param>
    /// <param name="context">Receives the notes.</param>
    public static SampleMatch OfReads(IReadOnlyList<ReadGroup> groups, IReadOnlyList<string> wanted, RunContext context)
    {
        string[] named = Names(groups);
        if (named.Length > 0 && wanted.FirstOrDefault(name => !named.Contains(name)) is { } missing)
            throw new HaplotintException($"--sample {missing} is not among the samples of the reads ({List(named)}).");
        string[] samples = wanted.Count > 0 ? [.. wanted.Distinct()]
            : named.Length > 0 ? named
            : [Stem(groups[0].File)];
        return Match(groups, samples, samples, "the run", named.Length > 0 ? context : RunContext.Serial);
    }

    /// <summary>Matches read groups to the samples of a VCF, which must have at least one.</summary>
    public static SampleMatch ToVcf(IReadOnlyList<ReadGroup> groups, IReadOnlyList<string> samples, string vcfName,
        IReadOnlyList<string> wanted, RunContext context)
    {
        if (wanted.FirstOrDefault(name => !samples.Contains(name)) is { } missing)
            throw new HaplotintException(
                $"--sample {missing} is not among the samples of {vcfName} ({List(samples)}).");
        var match = Match(groups, samples, wanted.Count > 0 ? [.. wanted.Distinct()] : samples, vcfName, context);
        int[] found = match.WithReads;
        if (wanted.FirstOrDefault(name => !found.Any(sample => samples[sample] == name)) is { } without)
            throw new HaplotintException($"--sample {without} has no reads (they are of {List(Names(groups))}).");
        return match;
    }

    private static SampleMatch Match(IReadOnlyList<ReadGroup> groups, IReadOnlyList<string> samples,
        IReadOnlyList<string> wanted, string source, RunContext context)
    {
        string[] named = Names(groups);
        // One sample on each side is the same sample, unless the reads' name is that of another in the VCF.
        bool oneOnEachSide = wanted.Count == 1 && (named is [] || (named is [var only]
            && (only == wanted[0] || !samples.Contains(only))));
        var notes = new List<string>();

        string? SampleOf(ReadGroup group)
        {
            if (group.Sample is { } own && samples.Contains(own))
                return own;
            string whose = group.Sample is null ? "without a sample name" : $"of \"{group.Sample}\"";
            bool alone = groups.All(other => other.File != group.File || other.Sample is null);
            string? guess = oneOnEachSide ? wanted[0]
                : alone && samples.Contains(Stem(group.File)) ? Stem(group.File)
                : null;
            if (guess is not null)
                notes.Add($"{group.File}: the reads {whose} are taken for sample \"{guess}\".");
            else if (alone)
                notes.Add($"{group.File} is not used: it names no sample. Add one with `samtools addreplacerg`.");
            return guess;
        }

        var indexOf = samples.Index().DistinctBy(pair => pair.Item).ToDictionary(pair => pair.Item, pair => pair.Index);
        int[] sampleOf =
            [.. groups.Select(group => SampleOf(group) is { } name && wanted.Contains(name) ? indexOf[name] : -1)];
        if (sampleOf.All(sample => sample < 0))
        {
            throw new HaplotintException($"{groups[0].File} and {source} share no sample ({List(named)} against "
                + $"{List(wanted)}). Choose one with --sample, or set the reads' SM with `samtools addreplacerg`.");
        }
        foreach (string note in notes.Distinct())
            context.Warn(note);
        return new SampleMatch(samples, sampleOf);
    }

    private static string[] Names(IReadOnlyList<ReadGroup> groups) =>
        [.. groups.Select(group => group.Sample).OfType<string>().Distinct()];

    private static string Stem(string file) => Path.GetFileName(file).Split('.', StringSplitOptions.RemoveEmptyEntries)
        is [var stem, _, ..] ? stem : "sample";

    private static string List(IReadOnlyList<string> names) => names.Count == 0
        ? "no name"
        : string.Join(", ", names.Take(3).Select(name => $"\"{name}\"")) + (names.Count > 3 ? ", …" : "");
}
