using System.Text;
using Haplotint.Formats;

namespace Haplotint.Phasing;

/// <summary>Copies every record of the inputs, with HP, PS and PC in place of any old ones.</summary>
internal sealed class TaggedOutput(OutputSet outputs, string path, string? listPath) : IDisposable
{
    private readonly AlignmentOutput output = new(outputs, path);
    private readonly OutputFile? list = listPath is null ? null : outputs.Add(listPath);

    /// <summary>Returns how many records got a tag.</summary>
    public long Write(ReadSource reads, TagStore tags, ReferenceGenome? genome, string? commandLine, RunContext context)
    {
        using var all = new AllRecords(reads);
        using var record = new AlignmentRecord();
        output.Start(all.First, commandLine, genome, context, all.ExtraHeaderLines);
        list?.Text.WriteLine("#readname\thaplotype\tphaseset\tchromosome");
        long tagged = 0;
        for (long count = 0; all.Next(record); count++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (count % 1024 == 0 && record.Contig >= 0)
                context.Report("tagging", reads.Fraction(record.Contig, record.Start));
            bool isUsed = record.Contig >= 0
                && !record.Has(SamFlags.Secondary | SamFlags.Duplicate | SamFlags.QcFailed);
            var tag = isUsed ? tags.Find(record.Contig, record) : null;
            Set(record, tag);
            tagged += tag is null ? 0 : 1;
            output.Write(record);
            if (!record.Has(SamFlags.Secondary | SamFlags.Supplementary))
                List(record, tag, reads.Contigs);
        }
        output.Finish();
        return tagged;
    }

    public void Dispose() => output.Dispose();

    private static void Set(AlignmentRecord record, ReadTag? tag)
    {
        record.RemoveTag("HP"u8);
        record.RemoveTag("PS"u8);
        record.RemoveTag("PC"u8);
        if (tag is not { } known)
            return;
        record.SetTag("HP"u8, known.Haplotype);
        record.SetTag("PS"u8, known.PhaseSet);
        record.SetTag("PC"u8, known.Confidence);
    }

    private void List(AlignmentRecord record, ReadTag? tag, ContigList contigs)
    {
        if (list is null)
            return;
        string phase = tag is { } known ? $"H{known.Haplotype}\t{known.PhaseSet}" : "none\tnone";
        string contig = record.Contig < 0 ? "*" : contigs[record.Contig].Name;
        list.Text.WriteLine($"{Encoding.UTF8.GetString(record.Name)}\t{phase}\t{contig}");
    }
}
