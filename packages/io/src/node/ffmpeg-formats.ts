/**
 * FFmpeg's demultiplexers for containers that hold all their own data. It may use no other, so a playlist or a list of
 * files cannot make it open anything but the one input.
 */
export const SELF_CONTAINED_FORMATS =
  'avi,flv,live_flv,kux,mpeg,asf,mxf,gxf,lxf,nut,ivf,rm,ivr,wtv,nsv,nuv,ty,pmp,dhav,ifv,lvf,luodat,sdr2,vivo';
