using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Haplotint.Formats;

/// <summary>
/// One SAM, BAM or CRAM record. Reading into it again reuses its memory. Its spans look straight into that memory,
/// and are valid until it is next filled, edited or disposed. Positions count from 0.
/// </summary>
internal sealed unsafe class AlignmentRecord : HtsHandle
{
    private const int Unknown = int.MinValue;
    private int end = Unknown;

    public AlignmentRecord()
    {
        Htslib.Require();
        SetHandle((nint)Htslib.bam_init1());
        if (IsInvalid)
            throw new InsufficientMemoryException();
    }

    /// <summary>
    /// The letter of each 4-bit code in <see cref="PackedBases"/>. Code 0 means the reference's base.
    /// </summary>
    public static ReadOnlySpan<byte> BaseLetters => "=ACMGRSVTWYHKDBN"u8;

    /// <summary>Its index in <see cref="ReadSource.Groups"/>, if a <see cref="ReadCursor"/> filled it.</summary>
    public int Group { get; set; }

    public SamFlags Flags => (SamFlags)Native->Flags;

    public bool IsMapped => !Has(SamFlags.Unmapped) && Contig >= 0 && Start >= 0;

    /// <summary>The contig's index, or -1.</summary>
    public int Contig => Native->Contig;

    public int Start => Narrow(Native->Position);

    /// <summary>One past the last position covered, and always past <see cref="Start"/>.</summary>
    public int End => end != Unknown ? end : end = Narrow(EndOf(Native));

    public int MapQuality => Native->MapQuality;

    public int MateContig => Native->MateContig;

    public int MateStart => Narrow(Native->MatePosition);

    public ReadOnlySpan<byte> Name => new(Native->Data, Native->NameLength - Native->NamePadding - 1);

    public ReadOnlySpan<CigarStep> Cigar => new(Native->Data + Native->NameLength, Native->CigarLength);

    /// <summary>The number of bases: 0 where SEQ is <c>*</c>.</summary>
    public int Length => Native->SequenceLength;

    /// <summary>Two bases a byte, the first in the high half: 1, 2, 4 and 8 for A, C, G and T.</summary>
    public ReadOnlySpan<byte> PackedBases => new(Sequence, (Length + 1) >> 1);

    /// <summary>Phred qualities without an offset; empty where the read has none.</summary>
    public ReadOnlySpan<byte> Qualities =>
        new ReadOnlySpan<byte>(Sequence + ((Length + 1) >> 1), Length) is [not byte.MaxValue, ..] all ? all : [];

    /// <summary>About how much memory the record takes.</summary>
    public int Bytes => Native->DataLength + 2 * sizeof(Bam1);

    /// <summary>A key that puts records in coordinate order, and those without a contig last.</summary>
    public ulong Coordinate => ((ulong)(uint)Contig << 32) | (Contig < 0 ? 0 : (uint)Start + 1);

    private Bam1* Native => (Bam1*)handle;

    private byte* Sequence => Native->Data + Native->NameLength + sizeof(CigarStep) * (long)Native->CigarLength;

    /// <summary>Whether any of these flags is set.</summary>
    public bool Has(SamFlags flags) => (Flags & flags) != 0;

    /// <summary>The 4-bit code of one base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BaseCode(int index) => BaseCode(PackedBases, index);

    /// <summary>The same from <see cref="PackedBases"/>, for loops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte BaseCode(ReadOnlySpan<byte> packed, int index) =>
        (byte)((packed[index >> 1] >> ((~index & 1) << 2)) & 0xF);

    /// <summary>The value of a tag of type Z, such as <c>"MD"u8</c>; empty if there is none.</summary>
    public ReadOnlySpan<byte> TextTag(ReadOnlySpan<byte> tag) =>
        Find(tag) is var value && value != null && *value == 'Z'
        ? MemoryMarshal.CreateReadOnlySpanFromNullTerminated(value + 1)
        : [];

    public long? IntegerTag(ReadOnlySpan<byte> tag) =>
        Find(tag) is var value && value != null && "cCsSiI"u8.Contains(*value) ? Htslib.bam_aux2i(value) : null;

    /// <summary>Puts an integer tag last, in place of any tag of that name.</summary>
    public void SetTag(ReadOnlySpan<byte> tag, int value)
    {
        RemoveTag(tag);
        fixed (byte* name = tag)
        {
            if (Htslib.bam_aux_update_int(Native, name, value) != 0)
                throw BrokenTags();
        }
    }

    public void RemoveTag(ReadOnlySpan<byte> tag)
    {
        for (byte* value; (value = Find(tag)) != null;)
        {
            if (Htslib.bam_aux_del(Native, value) != 0)
                throw BrokenTags();
        }
    }

    /// <summary>Exchanges the contents of two records without copying them.</summary>
    public void Swap(AlignmentRecord other)
    {
        (handle, other.handle) = (other.handle, handle);
        (end, other.end) = (other.end, end);
        (Group, other.Group) = (other.Group, Group);
    }

    /// <summary>Renumbers the contigs from one file's header to a list for several files.</summary>
    public void Renumber(int[] contigOf)
    {
        Native->Contig = Contig < 0 ? -1 : contigOf[Contig];
        Native->MateContig = (uint)MateContig < contigOf.Length ? contigOf[MateContig] : -1;
    }

    /// <summary>The struct, for a native call that reads or refills it.</summary>
    public Bam1* Lend()
    {
        ObjectDisposedException.ThrowIf(IsClosed, this);
        end = Unknown;
        return Native;
    }

    /// <summary>What bam_endpos gives, several times faster on long reads.</summary>
    public static long EndOf(Bam1* record)
    {
        bool isMapped = (record->Flags & (int)SamFlags.Unmapped) == 0;
        var steps = new ReadOnlySpan<CigarStep>(record->Data + record->NameLength, isMapped ? record->CigarLength : 0);
        long length = 0;
        for (; steps.Length >= CigarStep.Batch; steps = steps[CigarStep.Batch..])
            length += CigarStep.Sum(steps).Reference;
        foreach (var step in steps)
            length += step.ReferenceLength;
        return record->Position + Math.Max(1, length);
    }

    protected override void Free() => Htslib.bam_destroy1(Native);

    private static int Narrow(long value) => (int)Math.Clamp(value, -int.MaxValue, int.MaxValue);

    private byte* Find(ReadOnlySpan<byte> tag)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(tag.Length, 2);
        fixed (byte* name = tag)
            return Htslib.bam_aux_get(Native, name);
    }

    private HaplotintException BrokenTags() =>
        new($"the tags of read {TextInput.Quote(Name)} are corrupt. Make the alignment file again.");
}
