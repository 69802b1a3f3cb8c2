namespace Haplotint.Formats;

/// <summary>The fields of one line. One instance serves line after line.</summary>
internal sealed class Fields
{
    /// <summary>As a separator, it stands for any run of blanks and tabs.</summary>
    public const byte Blanks = (byte)' ';

    private readonly List<(int Start, int Length)> fields = [];

    public int Count => fields.Count;

    public ReadOnlySpan<byte> Get(ReadOnlySpan<byte> line, int field) =>
        line.Slice(fields[field].Start, fields[field].Length);

    /// <summary>Splits a line, and trims blanks from each field.</summary>
    /// <param name="line">The line.</param>
    /// <param name="separator">What stands between fields.</param>
    /// <param name="quotes">Whether a field may stand in double quotes, as a spreadsheet writes it.</param>
    public void Split(ReadOnlySpan<byte> line, byte separator, bool quotes = false)
    {
        fields.Clear();
        byte other = separator == Blanks ? (byte)'\t' : separator;
        for (int at = 0; at <= line.Length; at++)
        {
            while (at < line.Length && (line[at] == ' ' || (line[at] == '\t' && separator != '\t')))
                at++;
            if (at == line.Length && separator == Blanks)
                return;
            int start = at;
            if (quotes && at < line.Length && line[at] == '"')
                at += line[(at + 1)..].IndexOf((byte)'"') + 1;
            while (at < line.Length && line[at] != separator && line[at] != other)
                at++;
            int end = at;
            while (end > start && line[end - 1] is (byte)' ' or (byte)'\t')
                end--;
            bool quoted = quotes && end - start >= 2 && line[start] == '"' && line[end - 1] == '"';
            fields.Add(quoted ? (start + 1, end - start - 2) : (start, end - start));
        }
    }

    /// <summary>Takes each character for a field.</summary>
    public void SplitCharacters(ReadOnlySpan<byte> line)
    {
        fields.Clear();
        for (int at = 0; at < line.Length; at++)
        {
            if (line[at] is not ((byte)' ' or (byte)'\t'))
                fields.Add((at, 1));
        }
    }

    /// <summary>The value of a field of digits alone, or -1.</summary>
    public static long WholeNumber(ReadOnlySpan<byte> field)
    {
        const int MostDigits = 18;
        long value = 0;
        foreach (byte digit in field)
        {
            if ((uint)(digit - '0') > 9)
                return -1;
            value = value * 10 + (digit - '0');
        }
        return field.Length is > 0 and <= MostDigits ? value : -1;
    }
}
