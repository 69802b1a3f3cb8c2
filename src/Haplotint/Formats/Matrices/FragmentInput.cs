using Haplotint.Fragments;

namespace Haplotint.Formats;

/// <summary>The two ways to write fragments as text.</summary>
internal enum FragmentFormat
{
    /// <summary>A row per fragment: 0 for no call, and 1 to 4 for the alleles 0 to 3.</summary>
    Matrix,

    /// <summary>Runs of allele digits, as HapCUT2, H-PoPG and AltHap read them.</summary>
    Fragments,
}

/// <summary>The content of a SNP matrix or a fragment file. Every call has weight 1.</summary>
/// <param name="Fragments">One for each row, even if it has no call.</param>
/// <param name="Names">Each fragment's name; in a matrix without row names, its row's number from 1.</param>
/// <param name="Format">Which of the two the file was.</param>
internal sealed record FragmentInput(FragmentSet Fragments, IReadOnlyList<string> Names, FragmentFormat Format)
{
    /// <summary>Enough lines that a title, a header or one damaged row does not decide the format.</summary>
    private const int SampleLines = 50;

    public static FragmentInput Read(string path, RunContext context)
    {
        using var lines = new LineReader(path, context.Cancellation);
        if (lines.Peek(1) is [var first] && OtherFormat(first) is { } other)
        {
            throw new HaplotintException($"{lines.Name} is {other}, not a SNP matrix or a fragment file. "
                + "`haplotint extract` makes those from aligned reads.");
        }
        while (lines.Peek(1) is [[(byte)'#', ..]])
            lines.TryRead(out _);
        var sample = lines.Peek(SampleLines);
        if (sample.Count == 0)
            throw new HaplotintException($"{lines.Name} holds no fragments. Did the step that made it fail?");

        return FragmentFileReader.Recognizes(sample)
            ? new FragmentFileReader(lines, context).Read(sample)
            : new MatrixReader(lines, new MatrixLayout(sample), context).Read();
    }

    private static string? OtherFormat(ReadOnlySpan<byte> line) =>
        line.StartsWith("##fileformat=VCF"u8) || line.StartsWith("#CHROM"u8) ? "a VCF file"
        : line is [(byte)'@', _, _, (byte)'\t', _, _, (byte)':', ..] ? "a SAM file"
        : line[0] == '>' ? "a FASTA file"
        : null;
}
