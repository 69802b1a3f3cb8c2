using Haplotint.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

/// <summary>Compressed files that are cut or damaged must never pass for whole ones.</summary>
public class DamageTests : FileTest
{
    private const int Records = 1500;

    [Theory]
    [InlineData("reads", "samtools view -b in.sam > x")]
    [InlineData("reads", "samtools view -b in.sam > x; samtools index x; touch -d tomorrow x.bai")]
    [InlineData("reads", "samtools view -O cram,no_ref,seqs_per_slice=400 in.sam > x")]
    [InlineData("reads", "gzip -c in.sam > x")]
    [InlineData("reads", "bgzip -c in.sam > x")]
    [InlineData("variants", "gzip -c in.vcf > x")]
    [InlineData("variants", "bgzip -c in.vcf > x")]
    [InlineData("variants", "bcftools view -Ob in.vcf > x")]
    public void A_file_is_refused_wherever_it_is_cut_and_is_never_misread_after_a_flipped_bit(string kind, string make)
    {
        Folder.Write("in.sam", TwoContigs + string.Concat(SortedReads(Records)));
        Folder.Write("in.vcf", "##fileformat=VCFv4.2\n##contig=<ID=c>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
            + string.Concat(
            Enumerable.Range(1, Records).Select(i => $"c\t{i}\t.\t{Bases(new Rng((ulong)i), 100)}\tA\t.\t.\t.\n")));
        Folder.Bash(make);
        byte[] whole = File.ReadAllBytes(Folder["x"]);
        var expected = Read(kind, whole);
        Assert.Equal(Records, expected.Count);

        int[] spread = [.. Enumerable.Range(0, 20).Select(i => 1 + i * (whole.Length / 20))];
        foreach (int cut in spread.Concat(BlockEdges(whole))
            .Concat([whole.Length - 38, whole.Length - 8, whole.Length - 1]))
            Assert.True(Record.Exception(() => Read(kind, whole[..cut])) is HaplotintException,
                $"cut at {cut} of {whole.Length}");
        foreach (int place in spread.Concat(BlockEdges(whole)))
        {
            byte[] damaged = [.. whole];
            damaged[place] ^= 4;
            var failure = Record.Exception(() => Assert.Equal(expected, Read(kind, damaged)));
            Assert.True(failure is null or HaplotintException, $"bit at {place} of {whole.Length}: {failure}");
        }
    }

    [Fact]
    public void Gzip_is_refused_at_every_cut()
    {
        byte[] whole = Gzip("1 2 0\n0 3 4\n"u8.ToArray());
        for (int cut = 2; cut < whole.Length; cut++)
            Assert.Contains("truncated", Refusal(() => FragmentInput.Read(Folder.Write("x", whole[..cut]), Context)));
    }

    private static IEnumerable<int> BlockEdges(byte[] file)
    {
        for (int start = 0; WholeGzipStream.IsBgzf(file.AsSpan(start)); start += BitConverter.ToUInt16(file, start + 16)
            + 1)
            yield return start;
    }

    private List<string> Read(string kind, byte[] bytes)
    {
        string path = Folder.Write("x", bytes);
        if (kind == "reads")
        {
            using var source = ReadSource.Open([path], new ReadOptions(), Context);
            return [.. Enumerable.Range(0, source.Contigs.Count).SelectMany(contig =>
                source.Select(contig, read => $"{read.Start} {Convert.ToHexString(read.PackedBases)}"))];
        }
        using var reader = new VcfReader(path, Context);
        var records = new List<string>();
        while (reader.Read() is { } record)
            records.Add($"{record.Start} {record.Alleles[0]}");
        return records;
    }
}
