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
}
