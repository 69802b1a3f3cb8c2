using Haplotint.Coloring;
using Haplotint.Formats;
using Haplotint.Strains;
using Haplotint.Tests.Formats;

namespace Haplotint.Tests.Strains;

public class StrainFinderTests : VirusSample
{
    [Fact]
    public void A_pure_sample_a_tenth_from_the_reference_gives_one_exact_strain_with_its_gaps()
    {
        string strain = Diverge(Reference, 10).Insert(1000, Samples.Bases(Random, 45)).Remove(400, 21);
        AddPairs(strain, 200);

        var result = Find();

        Assert.Equal([strain], Sequences(result));
        Assert.Equal(1, result.Strains[0].Frequency);
        Assert.InRange(result.ErrorRate, 0.0025, 0.0035);
    }

    [Fact]
    public void A_strain_goes_on_past_the_ends_of_the_reference()
    {
        string strain = Samples.Bases(Random, 70) + Reference + Samples.Bases(Random, 60);
        AddPairs(strain, 100, lead: 70);

        Assert.Equal([strain], Sequences(Find()));
    }

    [Fact]
    public void A_duplication_longer_than_a_word_is_kept_twice()
    {
        string strain = Reference.Insert(700, Reference[660..700]);
        AddPairs(strain, 100);

        Assert.Equal([strain], Sequences(Find()));
    }

    [Fact]
    public void Bases_without_reads_are_N_and_not_the_references()
    {
        AddPairs(Reference[..600], 50);

        var strain = Assert.Single(Find().Strains);

        Assert.Equal(Reference[..600] + new string('N', 900), strain.Sequence);
        Assert.Equal(0.4, strain.Covered, 6);
        Assert.Contains(Notes, note => note.Contains("at most 40%"));
    }

    [Theory]
    [InlineData("Auto", "Full")]
    [InlineData("Greedy", "Single")]
    public void Three_strains_come_with_their_frequencies_and_their_own_reads(string search, string refine)
    {
        string[] strains =
            [Diverge(Reference, 50), Diverge(Reference, 50).Insert(800, "GATTACAGA"), Diverge(Reference, 50)];
        foreach (var (index, depth) in new[] { 240, 120, 40 }.Index())
            AddPairs(strains[index], depth, label: $"{index}");

        var engine = new EngineOptions
        {
            Search = Enum.Parse<SearchKind>(search),
            Refine = Enum.Parse<RefineKind>(refine)
        };
        var result = Find(Options() with { Engine = engine });

        Assert.Equal(strains, Sequences(result));
        Assert.All(result.Strains.Zip([0.6, 0.3, 0.1]),
            pair => Assert.InRange(pair.Second, pair.First.Interval.Low, pair.First.Interval.High));
        Assert.All(result.Reads.Where(read => read.Probability > 0.999),
            read => Assert.Equal(read.Name[0] - '0', read.Strain));
        Assert.InRange(result.Reads.Count(read => read.Probability > 0.999), 0.9 * result.Reads.Count,
            result.Reads.Count);
        Assert.Equal(result.MisfitByCount.OrderDescending(), result.MisfitByCount);
    }

    [Fact]
    public void The_interval_is_the_binomial_one_where_every_read_tells_its_strain()
    {
        AddLongReads(Reference, 160, 0.002, 0);
        AddLongReads(Diverge(Reference, 100), 40, 0.002, 0);

        // Wilson's interval for 40 of 200.
        var (low, high) = Find().Strains[1].Interval;

        Assert.Equal(0.1505, low, 0.001);
        Assert.Equal(0.2609, high, 0.001);
    }

    [Fact]
    public void Noisy_long_reads_give_exact_strains_with_a_duplication()
    {
        string[] strains = [Diverge(Reference, 30).Insert(700, Reference[670..700]), Diverge(Reference, 30)];
        AddLongReads(strains[0], 150, 0.02, 0.04);
        AddLongReads(strains[1], 40, 0.02, 0.04);

        Assert.Equal(strains.Select(strain => strain[10..^10]), Sequences(Find()).Zip(strains, (found, strain) =>
            found.Substring(found.IndexOf(strain[10..40], StringComparison.Ordinal), strain.Length - 20)));
    }

    [Fact]
    public void Linked_variants_prove_a_strain_that_is_rarer_than_the_errors()
    {
        string rare = Change(Reference, 100, 350, 600, 850, 1100, 1350);
        AddLongReads(Reference, 1990, 0.01, 0);
        AddLongReads(rare, 10, 0.01, 0);

        var result = Find();

        Assert.Equal([Reference, rare], Sequences(result));
        Assert.Equal(0.005, result.Strains[1].Frequency, 0.0005);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Strains_that_differ_by_one_base_or_one_codon_are_told_apart(bool byCodon)
    {
        string other = byCodon ? Reference.Remove(700, 3) : Change(Reference, 700);
        AddPairs(Reference, 240);
        AddPairs(other, 60);

        Assert.Equal([Reference, other], Sequences(Find()));
    }

    [Fact]
    public void An_allele_on_one_strand_alone_makes_no_strain()
    {
        AddLongReads(Reference, 200, 0.002, 0);
        foreach (string[] record in Records.Where(record => record[1] == "16").Take(40))
            record[9] = Change(record[9], 700);

        Assert.Equal([Reference], Sequences(Find()));
    }

    [Theory]
    [InlineData(240, 60, true)]
    [InlineData(150, 150, false)]
    public void Sites_out_of_a_reads_reach_are_linked_by_frequency_only_if_that_is_clear(int major, int minor,
        bool clear)
    {
        string other = Change(Reference, 299, 1199);
        AddPairs(Reference, major);
        AddPairs(other, minor);

        var result = Find();

        Assert.Equal(2, result.Strains.Count);
        Assert.All(result.Strains,
            strain => Assert.Equal([new LinkGap(300, 1200)], clear ? strain.FrequencyLinks : strain.UncertainLinks));
        Assert.Equal(!clear, Notes.Any(note => note.Contains("uncertain_links")));
        if (clear)
            Assert.Equal([Reference, other], Sequences(result));
    }

    [Fact]
    public void Unlinked_variants_of_different_frequency_are_not_joined_into_one_strain()
    {
        string[] strains = [Reference, Change(Reference, 300), Change(Reference, 1200)];
        foreach (var (strain, depth) in strains.Zip([420, 150, 40]))
            AddPairs(strain, depth);

        Assert.Equal(["300: 0 1 0", "1200: 0 0 1"],
            Find().Variants.Select(variant => $"{variant.Position - 1}: {string.Join(' ', variant.Alleles)}"));
    }

    [Theory]
    [InlineData(100, 3)]
    [InlineData(8, 2)]
    public void A_recombinant_is_reported_unless_it_is_as_rare_as_a_PCR_chimera(int reads, int expected)
    {
        string other = Diverge(Reference, 40), recombinant = Reference[..750] + other[750..];
        AddLongReads(Reference, 300, 0.002, 0);
        AddLongReads(other, 200, 0.002, 0);
        AddLongReads(recombinant, reads, 0.002, 0);

        Assert.Equal(new[] { Reference, other, recombinant }[..expected], Sequences(Find()));
        Assert.Equal(expected == 2, Notes.Any(note => note.Contains("recombinant")));
    }

    [Theory]
    [InlineData(2, 0, 2, "support 3 strains")]
    [InlineData(null, 0.2, 2, "")]
    [InlineData(4, 0, 4, "may be made of errors")]
    public void A_number_or_a_lowest_frequency_that_is_asked_for_is_kept(int? count, double lowest, int expected,
        string warning)
    {
        string[] strains = [Diverge(Reference, 60), Diverge(Reference, 60), Diverge(Reference, 60)];
        foreach (var (strain, reads) in strains.Zip([300, 150, 30]))
            AddLongReads(strain, reads, 0.01, 0);

        var result = Find(Options() with { Count = count, MinFrequency = lowest });

        Assert.Equal((expected, 3), (result.Strains.Count, result.SupportedCount));
        Assert.Equal(strains[..2], Sequences(result)[..2]);
        Assert.Equal(1, result.Strains.Sum(strain => strain.Frequency), 6);
        Assert.Contains(warning, string.Concat(Notes));
    }

    [Fact]
    public void Reads_that_went_to_the_wrong_copy_of_a_repeat_make_no_strain()
    {
        Contigs["virus"] = Reference + Reference[..260];
        string strain = Change(Reference, 1560, 1600, 1640);
        AddPairs(strain, 200);
        for (int i = 0; i < 60; i++)
            Add($"stray{i}", 16 * (i % 2), "virus", 40, strain[1540..1660]);

        var result = StrainFinder.Find(Options(), Context);

        Assert.Equal([strain], Sequences(result.Segments[0]));
        Assert.Contains("in a repeat", result.SkippedReads);
    }

    [SharedFact]
    public void Real_reads_of_four_clones_give_four_strains_and_none_of_the_systematic_errors()
    {
        var result = Find(new StrainOptions(
            new ReadRequest([Shared.Data("hiv-ccs/aligned.bam")]) { Reference = Shared.Data("hiv-ccs/hxb2.fasta") }));

        string Differences(int strain) => string.Join(' ', result.Variants
            .Where(variant => variant.Alleles[strain] is not null && variant.Alleles[0] is not null
            && variant.Alleles[strain] != variant.Alleles[0])
            .Select(variant => $"{variant.Position}{variant.Bases[variant.Alleles[strain].Value]}"));
        Assert.Equal(["", "2670T", "2743G", "3192T 3193A"], Enumerable.Range(0, result.Strains.Count)
            .Select(Differences).Order());
        Assert.All(result.Strains.Zip([0.7, 0.1, 0.1, 0.1]),
            pair => Assert.Equal(pair.Second, pair.First.Frequency, 0.02));
    }
}
