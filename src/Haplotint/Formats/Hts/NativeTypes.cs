using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Haplotint.Formats;

// Each struct holds the fields that we read, at their offsets on a 64-bit system. A test holds them to the C headers.

/// <summary>bam1_t.</summary>
[StructLayout(LayoutKind.Explicit, Size = 80)]
internal unsafe struct Bam1
{
    [FieldOffset(0)] public long Position;
    [FieldOffset(8)] public int Contig;
    [FieldOffset(14)] public byte MapQuality;
    [FieldOffset(15)] public byte NamePadding;
    [FieldOffset(16)] public ushort Flags;
    [FieldOffset(18)] public ushort NameLength;
    [FieldOffset(20)] public int CigarLength;
    [FieldOffset(24)] public int SequenceLength;
    [FieldOffset(28)] public int MateContig;
    [FieldOffset(32)] public long MatePosition;
    [FieldOffset(56)] public byte* Data;
    [FieldOffset(64)] public int DataLength;
}

/// <summary>The start of BGZF.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct Bgzf
{
    [FieldOffset(0)] public ushort Error;
    [FieldOffset(16)] public int BlockOffset;
    [FieldOffset(24)] public long BlockAddress;

    /// <summary>The virtual offset, as the macro bgzf_tell gives it.</summary>
    public readonly ulong Offset => ((ulong)BlockAddress << 16) | (ushort)BlockOffset;
}

/// <summary>The start of htsFile.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct HtsFileFields
{
    [FieldOffset(8)] public long LineNumber;
    [FieldOffset(56)] public nint Stream;
}

/// <summary>The start of hts_itr_t.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct HtsIteratorFields
{
    [FieldOffset(80)] public ulong Offset;
}

/// <summary>htsFormat.</summary>
[StructLayout(LayoutKind.Explicit, Size = 32)]
internal struct HtsFormat
{
    [FieldOffset(4)] public HtsKind Kind;
    [FieldOffset(12)] public HtsCompression Compression;
}

/// <summary>kstring_t.</summary>
[StructLayout(LayoutKind.Explicit, Size = 24)]
internal unsafe struct KString
{
    [FieldOffset(0)] public nuint Length;
    [FieldOffset(8)] public nuint Capacity;
    [FieldOffset(16)] public byte* Text;
}

/// <summary>htsExactFormat.</summary>
internal enum HtsKind
{
    Text = 2,
    Sam = 3,
    Bam = 4,
    Bai = 5,
    Cram = 6,
    Crai = 7,
    Vcf = 8,
    Bcf = 9,
    Csi = 10,
    Empty = 15,
    Fasta = 16,
    Fastq = 17,
}

/// <summary>htsCompression.</summary>
internal enum HtsCompression
{
    None = 0,
    Gzip = 1,
    Bgzf = 2,
}

/// <summary>Owns one native object, which is null where the call that makes it failed.</summary>
internal abstract class HtsHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected sealed override bool ReleaseHandle()
    {
        Free();
        return true;
    }

    protected abstract void Free();
}

internal sealed class SamHeaderHandle : HtsHandle
{
    protected override void Free() => Htslib.sam_hdr_destroy(handle);
}

internal sealed class HtsIterator : HtsHandle
{
    protected override void Free() => Htslib.hts_itr_destroy(handle);
}

internal sealed class BcfHeaderHandle : HtsHandle
{
    protected override void Free() => Htslib.bcf_hdr_destroy(handle);
}

internal sealed class BcfRecordHandle : HtsHandle
{
    protected override void Free() => Htslib.bcf_destroy(handle);
}
