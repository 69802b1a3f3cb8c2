using System.Globalization;
using Haplotint.Formats;

namespace Haplotint.Evaluation;

/// <summary>REF, and a genotype spelled out in GT order, so that files need not list their ALTs alike.</summary>
internal sealed class CalledAlleles(string reference, string[] alleles)
{
    public string Reference => reference;

    public string[] Alleles => alleles;

    public bool IsHeterozygous { get; } = alleles.Any(allele => allele != alleles[0]);

    public bool IsSnv { get; } = alleles.Append(reference).All(allele => allele.Length == 1 && allele != "*");
}

/// <summary>A record with a whole genotype.</summary>
/// <param name="Position">POS, from 1.</param>
/// <param name="Call">Its alleles.</param>
/// <param name="Set">PS; a dot where the genotype is phased without one, and null where it is unphased.</param>
/// <param name="Quality">PQ, if it has one.</param>
internal readonly record struct CalledSite(int Position, CalledAlleles Call, string? Set, float? Quality);

/// <summary>One contig's sites in the file's order, and how many records it has, with a genotype or without.</summary>
internal sealed class ContigCalls(Contig contig)
{
    public Contig Contig => contig;

    public List<CalledSite> Sites { get; } = [];

    public long Records { get; set; }
}

/// <summary>The genotypes of one sample of a VCF file.</summary>
internal sealed class SampleCalls
{
    // A genome has millions of sites, but few distinct genotypes and sets. Each is kept once.
    private readonly Dictionary<string, CalledAlleles> knownCalls = [];
    private readonly Dictionary<string, string> knownSets = [];

    public SampleCalls(VcfReader reader, string sample)
    {
        (Source, Sample, Contigs) = (reader.Name, sample, new ContigList(reader.Name));
        int column = reader.Header.Samples.IndexOf(sample);
        var lengths = reader.Header.Contigs.ToDictionary(contig => contig.Name, contig => contig.Length);
        while (reader.Read() is { } record)
        {
            int contig = Contigs.IndexOf(record.Contig);
            if (contig < 0)
            {
                contig = Contigs.Add(record.Contig, lengths.GetValueOrDefault(record.Contig));
                ByContig.Add(new ContigCalls(Contigs[contig]));
            }
            ByContig[contig].Records++;
            if (record.GetGenotype(column) is { Ploidy: > 0, HasMissing: false } genotype)
                ByContig[contig].Sites.Add(Site(record, column, genotype));
        }
    }

    public string Source { get; }

    public string Sample { get; }

    /// <summary>The contigs that have records, in the order of <see cref="ByContig"/>.</summary>
    public ContigList Contigs { get; }

    public List<ContigCalls> ByContig { get; } = [];

    /// <summary>The sample that the user named, or else the first, with a note if there are others.</summary>
    public static string Choose(VcfReader reader, string? wanted, RunContext context)
    {
        var samples = reader.Header.Samples;
        if (samples.Count == 0)
            throw new HaplotintException($"{reader.Name} has no sample, and so no genotypes. Is it the phased file?");
        if (wanted is not null && !samples.Contains(wanted))
            throw new HaplotintException($"{reader.Name} has no sample \"{wanted}\". Its first is \"{samples[0]}\".");
        if (wanted is null && samples.Count > 1)
            context.Warn($"of the samples in {reader.Name}, \"{samples[0]}\" is used. --sample names another.");
        return wanted ?? samples[0];
    }

    private CalledSite Site(VcfRecord record, int column, Genotype genotype)
    {
        string[] alleles = Array.ConvertAll(genotype.Alleles, allele => record.Alleles[allele]);
        string spelling = $"{record.Alleles[0]},{string.Join(',', alleles)}";
        if (!knownCalls.TryGetValue(spelling, out var call))
            knownCalls[spelling] = call = new CalledAlleles(record.Alleles[0], alleles);
        if (!genotype.IsPhased)
            return new CalledSite(record.Start + 1, call, null, null);

        string set = record.GetFormat(column, "PS") ?? ".";
        knownSets.TryAdd(set, set);
        bool rated = float.TryParse(record.GetFormat(column, "PQ"), CultureInfo.InvariantCulture, out float quality);
        return new CalledSite(record.Start + 1, call, knownSets[set], rated ? quality : null);
    }
}
