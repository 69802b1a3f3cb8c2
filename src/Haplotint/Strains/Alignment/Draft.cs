using System.Numerics;

namespace Haplotint.Strains;

/// <summary>Replaces <paramref name="Removed"/> bases from <paramref name="Position"/> on with others.</summary>
internal readonly record struct Edit(int Position, int Removed, byte[] Added)
{
    public bool IsGap => Removed != Added.Length;
}

/// <summary>
/// A sequence that reads are aligned to, with an index of its words. Bases are 0 to 3 for A, C, G and T.
/// </summary>
internal sealed class Draft
{
    public const byte Unknown = 4;
    public const int WordLength = 12;
    public const uint WordMask = (1u << 2 * WordLength) - 1;

    private readonly int[] lastWith;
    private readonly int[] earlier;
    private readonly int hashShift;

    public Draft(byte[] bases, int lead = 0)
    {
        (Bases, Lead) = (bases, lead);
        int bits = BitOperations.Log2((uint)bases.Length + 1) + 1;
        (hashShift, lastWith, earlier) = (32 - bits, new int[1 << bits], new int[bases.Length]);
        Array.Fill(lastWith, -1);
        uint word = 0;
        for (int i = 0, known = 0; i < bases.Length; i++)
        {
            (word, known) = ((word << 2 | bases[i] & 3u) & WordMask, bases[i] == Unknown ? 0 : known + 1);
            if (known < WordLength)
                continue;
            ref int last = ref lastWith[Slot(word)];
            (earlier[i + 1 - WordLength], last) = (last, i + 1 - WordLength);
        }
    }

    public byte[] Bases { get; }

    public int Length => Bases.Length;

    /// <summary>About how many bases it has before the reference begins.</summary>
    public int Lead { get; }

    public static byte[] Encode(ReadOnlySpan<byte> letters)
    {
        var bases = new byte[letters.Length];
        for (int i = 0; i < bases.Length; i++)
            bases[i] = "ACGT"u8.IndexOf(letters[i]) is >= 0 and var code ? (byte)code : Unknown;
        return bases;
    }

    public static string Spell(ReadOnlySpan<byte> bases) => string.Create(bases.Length, bases, (letters, codes) =>
    {
        for (int i = 0; i < codes.Length; i++)
            letters[i] = "ACGTN"[codes[i]];
    });

    /// <summary>The last position that may hold this word, or -1. The caller compares the bases.</summary>
    public int Last(uint word) => lastWith[Slot(word)];

    /// <summary>The position before this one that may hold the same word, or -1.</summary>
    public int Earlier(int position) => earlier[position];

    /// <summary>How many times a base stands in a row from a position on.</summary>
    public int Run(int position, int letter) =>
        Bases.AsSpan(position).IndexOfAnyExcept((byte)letter) is >= 0 and var run ? run : Length - position;

    /// <summary>The edited draft, or this one if nothing changes. Of edits that overlap, the first is made.</summary>
    public Draft With(IEnumerable<Edit> edits)
    {
        var bases = new List<byte>(Length);
        int done = 0, lead = Lead;
        foreach (var (position, removed, added) in edits.OrderBy(edit => edit.Position))
        {
            if (position < done)
                continue;
            bases.AddRange(Bases.AsSpan(done..position));
            bases.AddRange(added);
            done = Math.Min(Length, position + removed);
            lead += position == 0 ? added.Length - removed : 0;
        }
        bases.AddRange(Bases.AsSpan(done));
        byte[] edited = [.. bases];
        return edited.AsSpan().SequenceEqual(Bases) ? this : new Draft(edited, lead);
    }

    private int Slot(uint word) => (int)(word * 0x9E3779B1 >> hashShift);
}
