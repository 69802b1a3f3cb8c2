using System.Text;

namespace Haplotint.Formats;

/// <summary>Where a sequence lies in a FASTA file whose lines are even: one line of a .fai file.</summary>
internal readonly record struct FastaEntry(string Name, long Length, long Offset, long LineBases, long LineBytes)
{
    public long OffsetOf(long position) => Offset + position / LineBases * LineBytes + position % LineBases;
}

/// <summary>Reads and writes .fai files.</summary>
internal static class FastaIndex
{
    /// <summary>Null if the file is not a whole, valid index.</summary>
    public static List<FastaEntry>? TryRead(string path)
    {
        try
        {
            using var lines = new LineReader(path);
            var (entries, fields) = (new List<FastaEntry>(), new Fields());
            Span<long> numbers = stackalloc long[4];
            while (lines.TryRead(out var line))
            {
                fields.Split(line, (byte)'\t');
                for (int i = 0; i < numbers.Length; i++)
                    numbers[i] = fields.Count == 1 + numbers.Length ? Fields.WholeNumber(fields.Get(line, 1 + i)) : -1;
                if (numbers is not [>= 0 and <= Limits.ContigLength, > 0, > 0 and <= int.MaxValue, _]
                    || numbers[3] - numbers[2] is < 0 or > 2)
                {
                    return null;
                }
                string name = Encoding.UTF8.GetString(fields.Get(line, 0));
                entries.Add(new FastaEntry(name, numbers[0], numbers[1], numbers[2], numbers[3]));
            }
            return entries.Count > 0 ? entries : null;
        }
        catch (HaplotintException)
        {
            return null;
        }
    }

    public static void Write(string path, IEnumerable<FastaEntry> entries) => File.WriteAllLines(
        path, entries.Select(entry =>
            $"{entry.Name}\t{entry.Length}\t{entry.Offset}\t{entry.LineBases}\t{entry.LineBytes}"));
}
