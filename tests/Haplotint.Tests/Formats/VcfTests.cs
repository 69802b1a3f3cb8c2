using System.Text;
using Haplotint.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

public class VcfTests : FileTest
{
    private const string Columns = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";
    private const string Header = "##fileformat=VCFv4.2\n##contig=<ID=c,length=1000>\n"
        + "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"G\">\n" + Columns + "\tFORMAT\tA\tB\n";
    private const string Body = "c\t10\t.\tA\tC,G\t.\tPASS\t.\tGT\t1/2\t0|1\nc\t20\trs1\tAT\tA\t5\t.\t.\tGT\t./.\t0\n";

    public static TheoryData<string> SpecificationFolders => ["vcf-4.2", "vcf-4.3", "vcf-4.5"];

    [Fact]
    public void Any_encoding_and_line_end_gives_the_clean_file()
    {
        foreach (byte[] saved in Encodings(Header + Body)
            .Append(Encoding.UTF8.GetBytes((Header + Body).Replace('\t', ' ')))
            .Append(Encoding.UTF8.GetBytes((Header + Body).Replace("\n", " \n")))
            .Append(Encoding.UTF8.GetBytes((Header + Body).Replace("\n", "\t\n"))))
        {
            Assert.Equal(Header + Body, File.ReadAllText(Copy(Folder.Write("in", saved), "out.vcf")));
        }
    }

    [Theory]
    [InlineData("v", "out.vcf.gz", ".tbi")]
    [InlineData("z", "out.bcf", ".csi")]
    [InlineData("b", "out.vcf.gz", ".tbi")]
    [InlineData("u", "out.bcf", ".csi")]
    public void Every_form_is_read_and_compressed_output_is_indexed(string form, string output, string index)
    {
        Folder.Write("in.vcf", Header + Body);
        Folder.Bash($"bcftools view -O{form} in.vcf > in; mkfifo pipe");
        Copy(Folder["in"], output);
        var feeder = Programs.Start("cp", Folder["in"], Folder["pipe"]);

        Assert.Equal(Body.Split('\n')[1], Assert.Single(Quiet($"bcftools view -H -r c:20 {output}").Lines));
        Assert.True(File.Exists(Folder[output + index]));
        using var piped = new VcfReader(Folder["pipe"], Context);
        Assert.Equal([9, 19], Records(piped).Select(record => record.Start));
        Programs.Wait(feeder).Succeeded();
    }

    [Theory]
    [InlineData("")]
    [InlineData(Columns + "\n")]
    [InlineData("## made by hand\n# for a test\n##FORMAT=<ID=PL,Number=3,Type=Integer,Description=\"P\">\n")]
    public void What_the_header_lacks_is_declared_so_that_bcftools_has_no_warning(string header)
    {
        const string Second = "d\t5\t.\tG\tT\t.\tlow;odd\tDB;DP=3;X=a,b\tGT:GQ:PL\t0/1:12.5:1,0,2";
        Folder.Write("in", $"{header}c\t1\t.\tA\tC\t.\tPASS\t*\tGT:GQ\t0/0/1:100\n{Second}\n");

        foreach (string output in new[] { "out.vcf", "out.bcf" })
        {
            Assert.Equal(["c\t1\t.\tA\tC\t.\tPASS\t.\tGT:GQ\t0/0/1:100", Second],
                Quiet($"bcftools view -H {Copy(Folder["in"], output)}").Lines);
        }
    }

    [Theory]
    [InlineData("0/1", "0/1", true)]
    [InlineData("|1|0", "1|0", true)]
    [InlineData("0|1/2", "0/1/2", true)]
    [InlineData("0/.", "0/.", false)]
    [InlineData("0/3", "0/.", false)]
    [InlineData("2/2", "2/2", false)]
    [InlineData("1", "1", false)]
    public void Genotypes_are_parsed(string text, string expected, bool heterozygous)
    {
        var genotype = Record($"GT\t{text}\t.").GetGenotype(0);
        Assert.Equal((expected, heterozygous), (genotype.ToString(), genotype.IsHeterozygous));
    }

    [Theory]
    [InlineData("0/", "no genotype")]
    [InlineData("01-Jan", "no genotype")]
    public void A_broken_genotype_is_refused_with_its_place(string text, string cause) =>
        Assert.Matches($"c:10: .*{cause}", Refusal(() => Record($"GT\t{text}\t.").GetGenotype(0)));

    [Fact]
    public void Edits_touch_only_their_own_field()
    {
        var record = Record("DP:XX\t07\t.:é", info: "AC=1;ACX=1.50;DB");

        record.SetGenotype(0, new Genotype([2, 0], IsPhased: true));
        record.SetFormat(0, "PS", "10");
        record.SetInfo("AC", "2");
        record.SetInfo("DB", null);
        Assert.Equal("AC=2;ACX=1.50\tGT:DP:XX:PS\t2|0:07:.:10\t.:.:é\n", Tail(record));

        record.RemoveFormat(0, "DP");
        record.RemoveFormat(0, "XX");
        Assert.Equal("AC=2;ACX=1.50\tGT:XX:PS\t2|0:.:10\t.:é\n", Tail(record));
        Assert.Equal(("10", null, "1.50"),
            (record.GetFormat(0, "PS"), record.GetFormat(1, "PS"), record.GetInfo("ACX")));
    }

    [Fact]
    public void Sites_without_genotypes_gain_a_sample()
    {
        Folder.Write("in", Columns + "\nc\t1\t.\ta\tc\t.\t.\t.\n");
        Copy(Folder["in"], "out.vcf", header =>
        {
            header.Samples.Add("plant");
            header.DeclareFormat("GT", "1", "String", "Genotype");
        });
        Assert.Equal("plant . a\n", Quiet("bcftools query -f '[%SAMPLE %GT] %REF\\n' out.vcf").Output);
    }

    [Fact]
    public void Old_values_are_made_to_fit_when_PS_and_PQ_become_integers()
    {
        Folder.Write("in", "##FORMAT=<ID=PS,Number=1,Type=String,Description=\"a, Type=Integer\">\n"
            + "c\t5\t.\tA\tC\t.\t.\t.\tGT:PS:PQ\t0|1:x:22.7\nc\t9\t.\tA\tC\t.\t.\t.\tGT:PS:PQ\t0|1:x:3\n");
        Copy(Folder["in"], "out.vcf", header =>
        {
            header.DeclareFormat("PS", "1", "Integer", "Phase set");
            header.DeclareFormat("PQ", "1", "Integer", "Phase quality");
        });
        Assert.Equal(["5 23", "5 3"], Quiet("bcftools query -f '[%PS %PQ]\\n' out.vcf").Lines);
    }

    [Fact]
    public void A_position_past_512_Mb_gets_CSI_and_disorder_gets_no_index_and_both_remove_the_old_one()
    {
        Copy(Folder.Write("in", Header + Body), "out.vcf.gz");
        Copy(Folder.Write("in", "c\t900000000\t.\tA\tC\t.\t.\t.\n"), "out.vcf.gz");
        Assert.Single(Quiet("bcftools view -H -r c:900000000 out.vcf.gz").Lines);
        Assert.Equal([Folder["out.vcf.gz.csi"]], Directory.GetFiles(Folder.Root, "out.vcf.gz.*i"));

        Copy(Folder.Write("in", Header + Body + Body), "out.vcf.gz");
        Assert.Equal(["in", "out.vcf.gz"], Folder.Bash("ls -A").Lines);
        Assert.Contains("c:10", Assert.Single(Notes));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("##fileformat=VCFv4.2\n##cont", "ends inside its header")]
    [InlineData("My variants\n" + Header + Body, "line 1: \"My variants\" is not a VCF record")]
    [InlineData(Header + Body + Header, "line 10: a second header")]
    [InlineData(Header + "c\t10\t.\tA\tC\t.\t.\t.\tGT\t0/1", "line 5: 10 columns, where 11")]
    [InlineData(Header + "c\t1e3\t.\tA\tC\t.\t.\t.\tGT\t0/1\t0/1\n", "line 5, column 2")]
    [InlineData(Header + "c\t1\t.\tA\t\"C,G\"\t.\t.\t.\tGT\t0/1\t0/1\n", "spreadsheet")]
    [InlineData(Header + "c\t1\t.\ta\tc\t.\t.\t.\tgt\t0/1\t0/1\n", "lower case")]
    [InlineData("#CHROM,POS,ID,REF,ALT,QUAL,FILTER,INFO\n", "needs tabs")]
    [InlineData(Columns + "\tFORMAT\tA\tA\n", "two samples")]
    public void A_broken_file_is_refused_with_its_line_and_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Copy(Folder.Write("in", text), "out.vcf")));

    [SharedTheory]
    [MemberData(nameof(SpecificationFolders))]
    public void The_valid_files_of_the_specification_come_out_with_their_records_unchanged(string folder)
    {
        static IEnumerable<string> Lines(string path) =>
            File.ReadLines(path, Encoding.Latin1).Where(line => line is not ['#', ..] and not "");

        foreach (string path in Directory.GetFiles(Shared.Data($"hts-specs/{folder}")))
        {
            Assert.Equal(Lines(path), Lines(Copy(path, "out.vcf")));
            using var reader = new VcfReader(path, Context);
            foreach (var record in Records(reader))
                Assert.All(Enumerable.Range(0, record.SampleCount), sample => record.GetGenotype(sample));
        }
    }

    [SharedTheory]
    [InlineData("yeast-3x/contig2.vcf")]
    [InlineData("potato-real/soltub_region1_variants.vcf")]
    [InlineData("kiwifruit-4x/snvs.vcf")]
    public void Real_files_with_poor_headers_come_out_valid(string name) =>
        Assert.Equal(File.ReadLines(Shared.Data(name)).Count(line => line[0] != '#'),
            Quiet($"bcftools view -H {Copy(Shared.Data(name), "out.vcf.gz")}").Lines.Length);

    private static IEnumerable<VcfRecord> Records(VcfReader reader)
    {
        while (reader.Read() is { } record)
            yield return record;
    }

    private static string Tail(VcfRecord record)
    {
        var text = new System.Buffers.ArrayBufferWriter<byte>();
        record.WriteTo(text);
        return Encoding.UTF8.GetString(text.WrittenSpan).Split('\t', 8)[7];
    }

    private VcfRecord Record(string samples, string info = ".")
    {
        using var reader = new VcfReader(Folder.Write("in", $"{Header}c\t10\t.\tA\tC,G\t.\t.\t{info}\t{samples}\n"),
            Context);
        return reader.Read();
    }

    private Outcome Quiet(string script)
    {
        var outcome = Folder.Bash(script);
        Assert.Equal("", outcome.Errors);
        return outcome;
    }

    private string Copy(string path, string name, Action<VcfHeader> edit = null)
    {
        using var outputs = new OutputSet(path);
        using var writer = new VcfWriter(outputs, Folder[name], Context);
        using var input = new VcfInput(path, Context);
        using var reader = input.OpenReader();
        edit?.Invoke(input.Header);
        writer.Start(input.Header);
        foreach (var record in Records(reader))
            writer.Write(record);
        writer.Finish();
        outputs.Commit();
        return Folder[name];
    }
}
