namespace Haplotint.Evaluation;

/// <summary>Edit distances between DNA sequences, 64 cells at a time (Myers, 1999). N matches A, C, G and T.</summary>
internal static class EditDistance
{
    private const int WordBits = 64;

    /// <summary>The fewest edits that turn the pattern into some stretch of the text.</summary>
    public static int Within(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> text)
    {
        // The table is filled in bands of 64 rows, and this holds the steps along the lower edge of the last band.
        // They start at 0, since the stretch may begin anywhere.
        var steps = new sbyte[text.Length];
        Span<ulong> matches = stackalloc ulong[256];
        for (int row = 0; row < pattern.Length; row += WordBits)
        {
            var band = pattern.Slice(row, Math.Min(WordBits, pattern.Length - row));
            MarkMatches(band, matches);
            FillBand(matches, band.Length, text, steps);
        }

        int distance = pattern.Length, least = distance;
        foreach (sbyte step in steps)
            least = Math.Min(least, distance += step);
        return least;
    }

    private static void MarkMatches(ReadOnlySpan<byte> band, Span<ulong> matches)
    {
        matches.Clear();
        for (int row = 0; row < band.Length; row++)
            matches[band[row]] |= 1UL << row;
        ulong unknown = matches['N'];
        foreach (byte letter in "ACGT"u8)
        {
            matches['N'] |= matches[letter];
            matches[letter] |= unknown;
        }
    }

    /// <summary>Turns the steps along a band's upper edge into those along its lower edge.</summary>
    private static void FillBand(ReadOnlySpan<ulong> matches, int rows, ReadOnlySpan<byte> text, Span<sbyte> steps)
    {
        ulong downRises = ulong.MaxValue, downFalls = 0;
        for (int column = 0; column < text.Length; column++)
        {
            ulong riseAbove = steps[column] > 0 ? 1UL : 0, fallAbove = steps[column] < 0 ? 1UL : 0;
            ulong match = matches[text[column]];
            ulong vertical = match | downFalls;
            match |= fallAbove;
            ulong horizontal = (((match & downRises) + downRises) ^ downRises) | match;
            ulong rises = downFalls | ~(horizontal | downRises), falls = downRises & horizontal;
            steps[column] = (sbyte)((int)((rises >> (rows - 1)) & 1) - (int)((falls >> (rows - 1)) & 1));
            rises = (rises << 1) | riseAbove;
            falls = (falls << 1) | fallAbove;
            downRises = falls | ~(vertical | rises);
            downFalls = rises & vertical;
        }
    }
}
