export type { CodedPicture, DecodeOptions, DecodedFrame, DecodedView, HelperThread, StreamInfo } from './api.js';
export { decode } from './decode.js';
