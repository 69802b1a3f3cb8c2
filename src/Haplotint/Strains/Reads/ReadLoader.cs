using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Haplotint.Formats;

namespace Haplotint.Strains;

/// <summary>
/// Fills a <see cref="ReadStore"/> with the reads of one segment, joining mates and cutting off primers.
/// </summary>
internal sealed class ReadLoader(ReadStore store, Region segment, Lazy<Draft> reference, Primers? primers)
{
    private const int LongRead = 1000, NearMate = 2000;
    private const int QualityIfNone = 30;

    private readonly Dictionary<(ulong Name, int Start, int MateStart), Waiting> waiting = [];
    private readonly Stack<byte[]> spare = [];
    private byte[] encoded = [];
    private Repeats? repeats;

    /// <summary>How many reads lost a primer.</summary>
    public long Trimmed { get; private set; }

    /// <summary>How many reads are left out because they may come from either copy of a repeat.</summary>
    public long InRepeats { get; private set; }

    // From BAM's 4-bit codes to ours. An ambiguous base gets the high bit.
    private static Vector128<byte> BaseOfCode =>
        Vector128.Create((byte)128, 0, 1, 128, 2, 128, 128, 128, 3, 128, 128, 128, 128, 128, 128, 128);

    public void Load(ReadCursor cursor)
    {
        using var record = new AlignmentRecord();
        while (cursor.Next(record))
        {
            // The primary record holds the same bases, and all of them are aligned anew.
            if (!record.Has(SamFlags.Supplementary))
                Add(record);
        }
        foreach (var alone in waiting.Values)
            AddAlone(alone.Name, alone.Read, alone.IsHidden);
        store.Seal();
    }

    private void Add(AlignmentRecord record)
    {
        ulong name = Hash.Of(record.Name);
        var read = Encode(record, (uint)name);
        if (read.IsEmpty)
            return;
        bool hidden = (repeats ??= new Repeats(reference.Value))
            .Hide(record.Start - segment.Start, record.End - segment.Start);

        // Some simulators and merged files use a name twice, so the positions must agree too.
        if (record.Has(SamFlags.Paired) && waiting.Remove((name, record.MateStart, record.Start), out var first))
        {
            // A mate vouches for a read in a repeat only if it is outside one, and near.
            if (hidden == first.IsHidden ? !hidden : record.Start - record.MateStart <= NearMate)
            {
                store.Add(record.Name, first.Read, read);
            }
            else
            {
                AddAlone(record.Name, first.Read, first.IsHidden);
                AddAlone(record.Name, read, hidden);
            }
            spare.Push(first.Bytes);
        }
        else if (!AwaitsMate(record)
            || !waiting.TryAdd((name, record.Start, record.MateStart), Keep(record.Name, read, hidden)))
        {
            AddAlone(record.Name, read, hidden);
        }
    }

    private void AddAlone(ReadOnlySpan<byte> name, ReadOnlySpan<byte> read, bool hidden)
    {
        if (hidden)
            InRepeats++;
        else
            store.Add(name, read);
    }

    private static bool AwaitsMate(AlignmentRecord record) => record.Has(SamFlags.Paired)
        && !record.Has(SamFlags.MateUnmapped) && record.MateContig == record.Contig && record.MateStart >= record.Start;

    private Waiting Keep(ReadOnlySpan<byte> name, ReadOnlySpan<byte> read, bool hidden)
    {
        const int Headroom = 64;
        if (!spare.TryPop(out byte[]? bytes) || bytes.Length < name.Length + read.Length)
            bytes = new byte[name.Length + read.Length + Headroom];
        name.CopyTo(bytes);
        read.CopyTo(bytes.AsSpan(name.Length));
        return new Waiting(bytes, name.Length, read.Length, hidden);
    }

    /// <summary>The read in the store's form; empty if it is all primer.</summary>
    private ReadOnlySpan<byte> Encode(AlignmentRecord record, uint key)
    {
        if (encoded.Length < ReadHeader.Size + record.Length)
            encoded = new byte[2 * (ReadHeader.Size + record.Length)];
        var calls = encoded.AsSpan(ReadHeader.Size, record.Length);
        if (!Unpack(record, calls))
            FillFromReference(record, calls);

        var (from, to) = primers?.Insert(record) ?? (0, record.Length);
        Trimmed += to - from < record.Length ? 1 : 0;
        if (to <= from)
            return default;
        int clipped = Primers.Clipped(record.Cigar, 1);
        int kind = 2 * record.Group + (record.Length > LongRead ? 1 : 0);
        var header = new ReadHeader(
            to - from, record.Start - clipped + from - segment.Start, key, (ushort)kind, record.Has(SamFlags.Reverse),
                false);
        MemoryMarshal.Write(encoded.AsSpan(from), in header);
        return encoded.AsSpan(from, ReadHeader.Size + to - from);
    }

    /// <summary>Joins bases and qualities. Any base but A, C, G and T gets quality 0; false if there was one.</summary>
    private static bool Unpack(AlignmentRecord record, Span<byte> calls)
    {
        ReadOnlySpan<byte> packed = record.PackedBases, qualities = record.Qualities;
        var (lowest, highest) = (Vector128<byte>.One, Vector128.Create((byte)(ReadStore.QualityLevels - 1)));
        var seen = Vector128<byte>.Zero;
        int i = 0;
        for (; i + Vector128<byte>.Count <= calls.Length; i += Vector128<byte>.Count)
        {
            var pairs = Vector128.WidenLower(Vector128.CreateScalar(MemoryMarshal.Read<ulong>(packed[(i / 2)..]))
                .AsByte());
            var codes = ((pairs >> 4) | ((pairs & Vector128.Create((ushort)0xF)) << 8)).AsByte();
            var bases = Vector128.ShuffleNative(BaseOfCode, codes);
            var quality = qualities.IsEmpty ? Vector128.Create((byte)QualityIfNone) : Vector128.Create(qualities[i..]);
            var joined = (Vector128.Clamp(quality, lowest, highest) << 2) | bases;
            (joined & Vector128.LessThan(bases, Vector128.Create((byte)4))).CopyTo(calls[i..]);
            seen |= bases;
        }
        bool plain = seen.ExtractMostSignificantBits() == 0;
        for (; i < calls.Length; i++)
        {
            int letter = BaseOfCode[record.BaseCode(i)];
            calls[i] = letter < 4 ? Join(record, i, letter) : (byte)0;
            plain &= letter < 4;
        }
        return plain;
    }

    private static byte Join(AlignmentRecord record, int index, int letter) => (byte)(letter | Math.Clamp(
        record.Qualities.IsEmpty ? QualityIfNone : record.Qualities[index], 1, ReadStore.QualityLevels - 1) << 2);

    /// <summary>Resolves each <c>=</c> in the read.</summary>
    private void FillFromReference(AlignmentRecord record, Span<byte> calls)
    {
        byte[] bases = reference.Value.Bases;
        int offset = 0, at = record.Start - segment.Start;
        foreach (var step in record.Cigar)
        {
            for (int i = 0; step.IsAligned && i < step.Length && offset + i < calls.Length; i++)
            {
                if (record.BaseCode(offset + i) == 0 && (uint)(at + i) < bases.Length && bases[at + i] != Draft.Unknown)
                    calls[offset + i] = Join(record, offset + i, bases[at + i]);
            }
            (offset, at) = (offset + step.ReadLength, at + step.ReferenceLength);
        }
    }

    private readonly record struct Waiting(byte[] Bytes, int NameLength, int ReadLength, bool IsHidden)
    {
        public ReadOnlySpan<byte> Name => Bytes.AsSpan(0, NameLength);

        public ReadOnlySpan<byte> Read => Bytes.AsSpan(NameLength, ReadLength);
    }
}
