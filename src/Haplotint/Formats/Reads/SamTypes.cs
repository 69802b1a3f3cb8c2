using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Haplotint.Formats;

/// <summary>The FLAG field.</summary>
[Flags]
internal enum SamFlags
{
    None = 0,
    Paired = 0x1,
    ProperPair = 0x2,
    Unmapped = 0x4,
    MateUnmapped = 0x8,
    Reverse = 0x10,
    MateReverse = 0x20,
    First = 0x40,
    Last = 0x80,
    Secondary = 0x100,
    QcFailed = 0x200,
    Duplicate = 0x400,
    Supplementary = 0x800,
}

/// <summary>The operations M, I, D, N, S, H, P, = and X.</summary>
internal enum CigarOp
{
    Match,
    Insertion,
    Deletion,
    Skip,
    SoftClip,
    HardClip,
    Padding,
    Equal,
    Different,
}

/// <summary>One operation of a CIGAR with its length, packed as in BAM.</summary>
internal readonly record struct CigarStep(uint Packed)
{
    /// <summary>This many lengths of 28 bits still add up within 32.</summary>
    public const int Batch = 16;

    // A bit for each operation that moves along the read, and along the reference.
    private const int OnRead = 0b1_1001_0011, OnReference = 0b1_1000_1101;

    public CigarOp Op => (CigarOp)(Packed & 0xF);

    public int Length => (int)(Packed >> 4);

    /// <summary>Whether it pairs bases of the read with bases of the reference: M, = or X.</summary>
    public bool IsAligned => (((OnRead & OnReference) >> (int)Op) & 1) != 0;

    /// <summary>How far it moves along the read.</summary>
    public int ReadLength => Length & -((OnRead >> (int)Op) & 1);

    /// <summary>How far it moves along the reference.</summary>
    public int ReferenceLength => Length & -((OnReference >> (int)Op) & 1);

    /// <summary>
    /// How far <see cref="Batch"/> steps together move: a noisy long read has thousands to pass over.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (uint Reference, uint Read) Sum(ReadOnlySpan<CigarStep> steps)
    {
        Vector128<uint> reference = default, read = default;
        for (int at = 0; at < Batch; at += Vector128<uint>.Count)
        {
            var packed = Vector128.Create(MemoryMarshal.Cast<CigarStep, uint>(steps[..Batch])[at..]);
            // Each operation's number, in all four bytes, looks up a mask.
            var ops = ((packed & Vector128.Create(0xFu)) * 0x01010101u).AsByte();
            reference += (packed >> 4) & Vector128.ShuffleNative(Vector128.Create(ReferenceMasks), ops).AsUInt32();
            read += (packed >> 4) & Vector128.ShuffleNative(Vector128.Create(ReadMasks), ops).AsUInt32();
        }
        return (Vector128.Sum(reference), Vector128.Sum(read));
    }

    private static ReadOnlySpan<byte> ReferenceMasks => [255, 0, 255, 255, 0, 0, 0, 255, 255, 0, 0, 0, 0, 0, 0, 0];

    private static ReadOnlySpan<byte> ReadMasks => [255, 255, 0, 0, 255, 0, 0, 255, 255, 0, 0, 0, 0, 0, 0, 0];
}
