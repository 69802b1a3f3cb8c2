using System.Text;

namespace Haplotint.Formats;

/// <summary>One line of a BED file.</summary>
/// <param name="Contig">The contig's name as it is written.</param>
/// <param name="Start">The first position, from 0.</param>
/// <param name="End">One past the last position.</param>
/// <param name="Rest">The columns after the third.</param>
/// <param name="Place">The file and line, for messages.</param>
internal sealed record BedRow(string Contig, int Start, int End, string[] Rest, string Place);

/// <summary>Reads BED files, with tabs, blanks, commas or semicolons between the columns.</summary>
internal static class BedFile
{
    public static List<BedRow> Read(string path, RunContext context)
    {
        using var lines = new LineReader(path, context.Cancellation);
        var (rows, fields) = (new List<BedRow>(), new Fields());
        int titles = 0;
        while (lines.TryRead(out var line))
        {
            if (line[0] == '#' || !line.ContainsAnyExcept(",; \t"u8) || IsBrowserLine(line))
                continue;
            if (TrySplit(line, fields))
                rows.Add(Parse(line, fields, lines));
            else if (rows.Count == 0 && titles++ < 2 && !HasPositions(line, fields))
                context.Warn($"{lines.Name}: line {lines.Number} is taken for a header: {TextInput.Quote(line)}.");
            else
                throw lines.Error($"{TextInput.Quote(line)} is not BED. Expected: contig, start from 0, end.");
        }
        return rows.Count > 0 ? rows : throw new HaplotintException(
            $"{lines.Name} holds no regions. Expected lines of contig, start from 0, end.");
    }

    private static bool IsBrowserLine(ReadOnlySpan<byte> line) =>
        line.StartsWith("track "u8) || line.StartsWith("browser "u8);

    private static bool TrySplit(ReadOnlySpan<byte> line, Fields fields)
    {
        foreach (byte separator in "\t ;,"u8)
        {
            fields.Split(line, separator, quotes: true);
            if (fields.Count >= 3 && Fields.WholeNumber(fields.Get(line, 1)) >= 0
                && Fields.WholeNumber(fields.Get(line, 2)) >= 0)
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Whether a line that does not parse is a damaged row, and not a title.</summary>
    private static bool HasPositions(ReadOnlySpan<byte> line, Fields fields)
    {
        foreach (byte separator in " ;,:"u8)
        {
            fields.Split(line, separator, quotes: true);
            if (fields.Count > 1 && fields.Get(line, 1) is [>= (byte)'0' and <= (byte)'9' or (byte)'-', ..])
                return true;
        }
        return false;
    }

    private static BedRow Parse(ReadOnlySpan<byte> line, Fields fields, LineReader lines)
    {
        long start = Fields.WholeNumber(fields.Get(line, 1)), end = Fields.WholeNumber(fields.Get(line, 2));
        if (end < start)
            throw lines.Error($"the region ends at {end}, before its start at {start}. Swap the columns.");
        string[] rest = new string[fields.Count - 3];
        for (int i = 0; i < rest.Length; i++)
            rest[i] = Encoding.UTF8.GetString(fields.Get(line, 3 + i));
        return new BedRow(Encoding.UTF8.GetString(fields.Get(line, 0)), (int)Math.Min(start, int.MaxValue),
            (int)Math.Min(end, int.MaxValue), rest, $"{lines.Name}, line {lines.Number}");
    }
}
