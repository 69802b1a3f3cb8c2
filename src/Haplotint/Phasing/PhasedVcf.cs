using System.Globalization;
using Haplotint.Coloring.Mixture;
using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Phasing;

/// <summary>Writes what was found into the records, and the records to the output.</summary>
/// <param name="writer">The output, already started.</param>
/// <param name="samples">For each sample with reads, its column.</param>
/// <param name="summary">Receives the counts.</param>
internal sealed class PhasedVcf(VcfWriter writer, int[] samples, PhaseSummary summary)
{
    /// <summary>The models are not to be trusted past one error in a million.</summary>
    private const int HighestQuality = 60;

    // Two sets may start at one position, where a site is split over two records.
    private readonly (int Contig, int Name)[] lastSetOf = new (int, int)[samples.Length];

    public static void Declare(VcfHeader header)
    {
        if (!header.Declares("FORMAT", "GT"))
            header.DeclareFormat("GT", "1", "String", "Genotype");
        if (!header.Declares("FORMAT", "GQ"))
            header.DeclareFormat("GQ", "1", "Integer", "Phred-scaled chance that the genotype is wrong");
        header.DeclareFormat("PS", "1", "Integer", "Phase set: the position of its first variant");
        header.DeclareFormat(
            "PQ", "1", "Integer", "Phred-scaled chance that the site is wrongly linked to the rest of its set");
        header.DeclareFormat("OGT", "1", "String", "The genotype before the reads overruled it");
        header.AddOnce($"##haplotintVersion={Product.Version}");
    }

    public void Write(Stretch stretch)
    {
        // For each candidate variant, the chance that no sample has it.
        var absent = new Dictionary<VcfRecord, double>();
        foreach (var sample in stretch.Samples)
        {
            foreach (var site in sample.Sites.Where(site => site.Prior.Knowledge == DosageKnowledge.Candidate))
            {
                double inSample = site.Phase?.Assessment.NoVariant ?? 1;
                absent[site.Record] = absent.GetValueOrDefault(site.Record, 1) * inSample;
            }
        }
        for (int sample = 0; sample < samples.Length; sample++)
        {
            foreach (var site in stretch.Samples[sample].Sites)
            {
                if (absent.GetValueOrDefault(site.Record) <= PhaseSetBuilder.MostlyAbsent)
                    Write(site, sample, stretch.Contig);
            }
        }
        foreach (var record in stretch.Records)
        {
            if (absent.TryGetValue(record, out double chance))
                record.SetQuality(Text(Quality(chance)));
            if (chance <= PhaseSetBuilder.MostlyAbsent)
                writer.Write(record);
            record.DropEdits();
        }
    }

    private static byte Quality(double error) =>
        (byte)Math.Clamp(Math.Round(Phred.FromRatio(error)), 0, HighestQuality);

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private void Write(Site site, int sample, int contig)
    {
        var (record, column) = (site.Record, samples[sample]);
        var outcome = site.Phase switch
        {
            null => Outcome.NoReads,
            { Outcome: Outcome.Phased, Set.Size: 1 } => Outcome.Unlinked,
            { } known => known.Outcome,
        };
        summary.Count(outcome);
        site.Written = outcome;
        bool hadGenotype = site.Prior.Knowledge <= DosageKnowledge.Heterozygous;
        string? old = record.GetFormat(column, "GT");
        if (site.Phase is not { IsGenotyped: true } phase)
        {
            if (site.Prior.Knowledge > DosageKnowledge.Likely)
                record.SetGenotype(column, new Genotype([.. Enumerable.Repeat(Genotype.Missing, site.Ploidy)], false));
            if (site.Prior.Knowledge == DosageKnowledge.Heterozygous)
                NoteChange(site, column, old!);
            return;
        }

        var arrangement = phase.Assessment.Arrangement;
        var alleles = new int[site.Ploidy];
        for (int h = 0; h < alleles.Length; h++)
            alleles[h] = site.VcfAlleles[arrangement[h]];
        bool changes = hadGenotype && site.IsOverruledBy(arrangement);
        if (outcome != Outcome.Phased)
            Array.Sort(alleles);
        if (outcome == Outcome.Phased || changes || !hadGenotype)
            record.SetGenotype(column, new Genotype(alleles, outcome == Outcome.Phased));
        if (!hadGenotype)
            record.SetFormat(column, "GQ", Quality(phase.Assessment.DosageError));
        if (outcome == Outcome.Phased)
        {
            int set = phase.Set.Name ??= NameSet(sample, contig, record.Start + 1);
            site.Given = new GivenPhase(arrangement, set, Quality(phase.Error));
            record.SetFormat(column, "PS", set);
            record.SetFormat(column, "PQ", site.Given.Value.Quality);
        }
        if (changes)
            NoteChange(site, column, old!);
    }

    private int NameSet(int sample, int contig, int position)
    {
        summary.PhaseSets++;
        var last = lastSetOf[sample];
        int name = last.Contig == contig ? Math.Max(position, last.Name + 1) : position;
        lastSetOf[sample] = (contig, name);
        return name;
    }

    /// <summary>Keeps the old genotype, and mends or blanks the fields that were derived from it.</summary>
    private void NoteChange(Site site, int column, string old)
    {
        var record = site.Record;
        site.IsChanged = true;
        summary.ChangedGenotypes++;
        record.SetFormat(column, "OGT", old);
        foreach (string field in (ReadOnlySpan<string>)["GQ", "PL", "GL", "GP"])
            record.BlankFormat(column, field);

        var genotypes = Enumerable.Range(0, record.SampleCount).Select(record.GetGenotype);
        int[] called = [.. genotypes.SelectMany(genotype => genotype.Alleles).Where(allele => allele >= 0)];
        int[] counts = [.. Enumerable.Range(1, record.Alleles.Length - 1).Select(alt => called.Count(a => a == alt))];
        Update("AN", [Text(called.Length)]);
        Update("AC", counts.Select(Text));
        Update("AF", counts.Select(Frequency));

        string Frequency(int count) => called.Length == 0
            ? "."
            : ((double)count / called.Length).ToString("0.######", CultureInfo.InvariantCulture);

        void Update(string field, IEnumerable<string> values)
        {
            if (record.GetInfo(field) is not null)
                record.SetInfo(field, string.Join(',', values));
        }
    }
}
