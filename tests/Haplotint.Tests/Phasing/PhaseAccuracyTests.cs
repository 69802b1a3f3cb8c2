using System.Text.Json;
using Haplotint.Coloring;

namespace Haplotint.Tests.Phasing;

public class PhaseAccuracyTests : PhaseTest
{
    [Theory]
    [InlineData(2, 0.1)]
    [InlineData(3, 0.05)]
    [InlineData(6, 0.02)]
    [InlineData(12, 0.01)]
    public void Every_kind_of_variant_is_phased_as_it_was_simulated(int ploidy, double error)
    {
        var sample = new SimulatedSample(ploidy, ploidy, 8000, 40);
        Write(sample, 14, 2000, error);

        AssertTrue(sample, Phase(), 0.98);
        Assert.Equal(1, Summary.PhaseSets);
    }

    [Fact]
    public void A_set_runs_on_through_many_stretches_and_is_the_same_on_two_threads()
    {
        var sample = new SimulatedSample(1, 4, 220_000, 14);
        Write(sample, 10, 1500, 0.01);

        AssertTrue(sample, Phase(), 0.995);
        Assert.Equal(1, Summary.PhaseSets);
        byte[] serial = File.ReadAllBytes(Folder["out.vcf"]);
        Phase(threads: 2);
        Assert.Equal(serial, File.ReadAllBytes(Folder["out.vcf"]));
    }

    [Fact]
    public void Every_search_phases_a_triploid()
    {
        var sample = new SimulatedSample(2, 3, 4000, 50);
        Write(sample, 10, 1200, 0.01);
        foreach (var search in Enum.GetValues<SearchKind>())
        {
            var engine = new EngineOptions { Search = search, Network = new NetworkOptions { Epochs = 150 } };

            AssertTrue(sample, Phase(Options with { Engine = engine }), 0.98);
        }
    }

    [Fact]
    public void Without_a_reference_the_reads_stand_in_for_it()
    {
        var sample = new SimulatedSample(3, 4, 6000, 40);
        Write(sample, 12, 1500, 0.05);

        AssertTrue(sample, Phase(Options with { Reads = Options.Reads with { Reference = null } }), 0.98);
    }

    [Fact]
    public void Without_a_vcf_the_variants_are_found_and_none_is_invented()
    {
        var sample = new SimulatedSample(4, 4, 8000, 60, onlySnvs: true);
        Write(sample, 15, 2000, 0.04);

        var calls = Phase(Options with { Vcf = null, Ploidy = "4" });

        Assert.Subset(
            sample.Variants.Select(v => v.Position + 1).ToHashSet(), calls.Select(call => call.Position).ToHashSet());
        AssertTrue(sample, calls, 0.97);
    }

    [Fact]
    public void Errors_that_only_one_strand_makes_are_no_variants_and_the_strands_no_haplotypes()
    {
        // Every fourth site is a variant. At the others, all reads of one strand or the other show a G.
        static string Bases(int read) => string.Concat(
            Enumerable.Range(0, 24).Select(site => site % 4 == 0 ? "AC"[read / 10] : "AG"[(read + site) % 2]));
        Write(string.Concat(Enumerable.Range(0, 20).Select(n => Read($"r{n}", 100, Bases(n), flags: 16 * (n % 2)))));

        var calls = Phase(Options with { Vcf = null, Ploidy = "2" }).FindAll(call => call.IsPhased);

        Assert.Equal([100, 500, 900, 1300, 1700, 2100], calls.Select(call => call.Position));
        Assert.Equal(["A A A A A A", "C C C C C C"], Haplotypes(calls));
    }

    [Fact]
    public void A_set_is_cut_after_a_collapsed_stretch_that_no_read_spans()
    {
        var sample = new SimulatedSample(5, 4, 12_000, 40, collapsed: 4000..8000);
        Write(sample, 15, 1500, 0.01);

        var calls = Phase();

        AssertTrue(sample, calls, 0.99);
        int firstToDiffer =
            sample.Variants.First(v => v.Position >= 8000 && v.Genotype[0] != v.Genotype[1]).Position + 1;
        Assert.Equal([$"{calls[0].Position}", $"{firstToDiffer}"],
            calls.Where(call => call.IsPhased).Select(call => call.Set).Distinct());
        Phase(Options with { MinLink = 0 });
        Assert.Equal(1, Summary.PhaseSets);
    }

    [Fact]
    public void At_low_depth_the_errors_are_as_frequent_as_the_qualities_claim()
    {
        var sample = new SimulatedSample(6, 2, 150_000, 60, onlySnvs: true);
        Write(sample, 1.5, 1500, 0.2);
        var truth = sample.Variants.ToDictionary(v => v.Position + 1, v => v.Genotype[0]);

        var sets = Phase().Where(call => call.IsPhased).GroupBy(call => call.Set).Where(set => set.Count() > 10);

        (double claimed, int wrong) = (0, 0);
        foreach (var set in sets.Select(set => set.ToList()))
        {
            bool[] asTruth = [.. set.Select(call => call.Genotype[0] - '0' == truth[call.Position])];
            claimed += set.Sum(call => Math.Pow(10, -call.Quality / 10.0));
            wrong += Enumerable.Range(0, set.Count).Count(i =>
                asTruth[i] != asTruth[Math.Max(0, i - 4)..Math.Min(set.Count, i + 5)]
                    .Average(same => same ? 1 : 0) > 0.5);
        }
        Assert.InRange(claimed, 20, 200);
        Assert.InRange(wrong, claimed / 2, claimed * 1.5);
    }

    [SharedFact]
    public void Real_long_reads_are_phased_without_a_switch_and_their_errors_have_low_quality()
    {
        var scores = "ont.0 ont.1 ont.2 clr.0 clr.1".Split(' ').Select(name => Score(name, leastQuality: 0)).ToList();
        var sure = "ont.0 ont.1 ont.2 clr.0 clr.1".Split(' ').Select(name => Score(name, leastQuality: 20)).ToList();

        Assert.Equal((726, 0), (scores.Sum(score => score.Sites), scores.Sum(score => score.Switches)));
        // The sites at the edge of being phased are near coin flips, which rounding on another processor may turn.
        Assert.InRange(scores.Sum(score => score.Phased), 0.975 * 726, 726);
        Assert.InRange(scores.Sum(score => score.Wrong), 0, 6);
        Assert.InRange(sure.Sum(score => score.Phased), 0.9 * 726, 726);
        Assert.InRange(sure.Sum(score => score.Wrong), 0, 1);
    }

    [SharedFact]
    public void Without_a_vcf_real_Nanopore_reads_are_phased_by_haplotype_and_not_by_strand()
    {
        var scores = "ont.0 ont.1 ont.2".Split(' ').Select(name => Score(name, leastQuality: 0, calls: "")).ToList();

        Assert.All(scores, score => Assert.InRange(score.Phased, 0.5 * score.Sites, score.Sites));
        Assert.InRange(scores.Sum(score => score.Switches + score.Wrong), 0, 4);
    }

    [SharedFact]
    public void Real_mate_pairs_are_linked_across_their_inserts()
    {
        var (sites, phased, switches, wrong) = Score("illumina.0", leastQuality: 0);

        Assert.InRange(phased, 0.93 * sites, sites);
        Assert.Equal(0, switches);
        Assert.InRange(wrong, 0, 2);
    }

    private (int Sites, double Phased, int Switches, int Wrong) Score(
        string name, int leastQuality, string calls = "--vcf in.vcf")
    {
        string truth = Shared.Data($"na12878/truth.{name[^1]}.vcf");
        Programs.Shell(Folder.Root, $"""
            sed 's/1|0$/0|1/; s/2|1$/1|2/; s/|\(.\)$/\/\1/' {truth} > in.vcf
            haplotint phase {Shared.Data($"na12878/{name}.bam")} {calls} \
                -r {Shared.Data("na12878/ref.rebuilt.fa.gz")} -o all.vcf
            bcftools view -i 'PQ>={leastQuality}' all.vcf > out.vcf
            """).Succeeded();
        string json = Programs.Native("compare", truth, Folder["out.vcf"], "--json").Succeeded().Output;
        var score = JsonSerializer.Deserialize<Dictionary<string, double>>(json);
        return ((int)score["sites"], score["sites"] * score["phased"], (int)score["switches"],
            (int)score["wrong_sites"]);
    }
}
