using System.Buffers;
using System.Globalization;
using System.Text;

namespace Haplotint.Formats;

/// <summary>
/// How a SNP matrix was saved, as its first lines show: separator, title and header lines, row names.
/// </summary>
internal sealed class MatrixLayout
{
    /// <summary>What <see cref="Code"/> gives for a dash, an empty cell, NA and the like.</summary>
    public const int Missing = -1;

    public const int Invalid = -2;

    private const int HighestCode = 4;
    private const int MostHeaderLines = 3;
    private const byte NoSeparator = 0;

    private static readonly SearchValues<byte> CellCharacters = SearchValues.Create("01234ACGTUNacgtun-.?"u8);

    private readonly byte separator;

    public MatrixLayout(List<byte[]> sample)
    {
        separator = SeparatorOf(sample[^1]);
        var rows = sample.Select(Cells).ToList();
        while (HeaderLines < Math.Min(MostHeaderLines, rows.Count - 1)
            && (IsHeader(rows[HeaderLines]) || IsTitle(rows[HeaderLines], rows[^1])))
        {
            HeaderLines++;
        }
        var body = rows.Skip(HeaderLines).Where(row => row.Any(cell => cell.Length > 0)).ToList();
        if (body.Count == 0)
            return;

        var header = HeaderLines > 0 ? rows[HeaderLines - 1] : [];
        byte[][] firstCells = [.. body.Select(row => row[0])];
        // Over the row names, pandas leaves a cell empty and R leaves one out.
        bool unnamedCorner = header is [[], ..]
            ? header.Length == body[0].Length
            : header.Length == body[0].Length - 1 && body.Count > 1 && CountsUp(firstCells);
        HasRowNames = body[0].Length > 1 && (unnamedCorner || AreNames(firstCells));
        EndsInSeparator = body.All(row => row is [_, .., []]) && !body.Any(row => row[..^1].Any(cell => cell is []));
    }

    public int HeaderLines { get; }

    public bool HasRowNames { get; }

    public bool EndsInSeparator { get; }

    /// <summary>A cell's value from 0 to 4, <see cref="Missing"/> or <see cref="Invalid"/>.</summary>
    public static int Code(ReadOnlySpan<byte> cell) => cell.Length != 1 ? LongCode(cell) : (char)cell[0] switch
    {
        >= '0' and <= '4' => cell[0] - '0',
        'A' or 'a' => 1,
        'C' or 'c' => 2,
        'G' or 'g' => 3,
        'T' or 't' or 'U' or 'u' => 4,
        '-' or '.' or '?' or 'N' or 'n' => Missing,
        _ => Invalid,
    };

    public void Split(ReadOnlySpan<byte> line, Fields fields)
    {
        if (separator == NoSeparator)
            fields.SplitCharacters(line);
        else
            fields.Split(line, separator, quotes: true);
    }

    private static int LongCode(ReadOnlySpan<byte> cell)
    {
        const int LongestNumber = 32;
        if (cell.IsEmpty || Ascii.EqualsIgnoreCase(cell, "NA"u8) || Ascii.EqualsIgnoreCase(cell, "NaN"u8))
            return Missing;
        // Digits alone, such as 01, are a run of alleles and not a number.
        if (cell.Length > LongestNumber || !cell.ContainsAny(".,eE"u8))
            return Invalid;
        Span<byte> number = stackalloc byte[cell.Length];
        cell.Replace(number, (byte)',', (byte)'.');
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value is >= 0 and <= HighestCode && double.IsInteger(value) ? (int)value : Invalid;
    }

    /// <summary>The separator under which most of the line's cells are alleles.</summary>
    private static byte SeparatorOf(byte[] line)
    {
        var fields = new Fields();
        var (best, mostAlleles) = (Fields.Blanks, 0);
        foreach (byte candidate in "\t;, "u8)
        {
            fields.Split(line, candidate, quotes: true);
            int alleles = Enumerable.Range(0, fields.Count).Count(i => Code(fields.Get(line, i)) != Invalid);
            // Where semicolons or tabs separate, commas are decimal marks.
            if (fields.Count > 1 && alleles > mostAlleles && (candidate != ',' || mostAlleles == 0))
                (best, mostAlleles) = (candidate, alleles);
        }
        var text = line.AsSpan().Trim(" \t"u8);
        return Code(text) == Invalid && !text.ContainsAnyExcept(CellCharacters) ? NoSeparator : best;
    }

    private static bool IsHeader(byte[][] cells)
    {
        var filled = cells.Where(cell => cell.Length > 0).ToArray();
        // One wrong value in the first row is an error to report, and a row's name does not make it a header.
        int wrong = filled.Skip(1).Count(cell => Code(cell) == Invalid);
        bool isWords = filled.Length > 0 && Code(filled[0]) == Invalid
            && (filled.Length == 1 || 2 * wrong >= filled.Length);
        bool numbersColumns = cells is [[], _, _, ..] && filled.Length == cells.Length - 1 && CountsUp(filled);
        return isWords || numbersColumns || 2 * wrong > filled.Length || CountsPastCodes(filled);
    }

    /// <summary>Whether a line starts with a word, unlike the rows, and has another width than they.</summary>
    private static bool IsTitle(byte[][] cells, byte[][] row) =>
        cells is [[_, _, ..] word, ..] && row is [var first, ..]
        && Code(word) == Invalid && Code(first) != Invalid && cells.Length != row.Length;

    private static bool AreNames(byte[][] cells)
    {
        int wrong = cells.Count(cell => Code(cell) == Invalid);
        bool loneNumber = cells.Length == 1 && Fields.WholeNumber(cells[0]) >= 0;
        return (wrong == cells.Length && !loneNumber) || (wrong > 1 && 2 * wrong > cells.Length)
            || CountsPastCodes(cells);
    }

    private static bool CountsPastCodes(byte[][] cells) =>
        cells.Length > HighestCode && CountsUp(cells) && Fields.WholeNumber(cells[^1]) > HighestCode;

    private static bool CountsUp(byte[][] cells) => Fields.WholeNumber(cells[0]) is (0 or 1) and var first
        && cells.Select((cell, i) => Fields.WholeNumber(cell) == first + i).All(same => same);

    private byte[][] Cells(byte[] line)
    {
        // The layout shows in the first cells, and a wide matrix has millions.
        const int MostCells = 20_000;
        var fields = new Fields();
        Split(line, fields);
        return [.. Enumerable.Range(0, fields.Count).Where(i => i < MostCells || i == fields.Count - 1)
            .Select(i => fields.Get(line, i).ToArray())];
    }
}
